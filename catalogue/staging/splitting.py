"""From one inline-annotated document to one for each layer, all with the same primary data."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from lxml import etree

from catalogue.findings import Findings
from catalogue.staging.primary import pieces
from catalogue.xmlinput import Element, local_name

_SHARED = ("id", "lang")


class Plan:
    """`layers` gives each layer's members: an element (`w`) or one of its attributes (`w@pos`).

    The tags of `dropped` elements go and their text stays. `omitted` ones go with their text.
    """

    def __init__(
        self,
        layers: Mapping[str, Collection[str]],
        dropped: Collection[str] = (),
        omitted: Collection[str] = (),
    ) -> None:
        self.layers, self._dropped, self._omitted = layers, dropped, omitted
        self._members = {member for members in layers.values() for member in members}

    def check(self, root: Element, file: object, findings: Findings) -> None:
        """Report what would be lost without being dropped, and names that match nothing."""
        present: dict[str, int | None] = {}
        for element in self._kept(root):
            name = local_name(element)
            for member in (name, *(f"{name}@{_local(key)}" for key in element.attrib)):
                present.setdefault(member, element.sourceline)
        placed = {member.partition("@")[0] for member in self._members}
        for member, line in present.items():
            name, _, attribute = member.partition("@")
            if name in self._dropped or name in self._members or member in self._members:
                continue
            if not attribute and name not in placed and name != local_name(root):
                findings.fault(
                    file, line, f"<{name}> is in no layer: add it, --drop it or --omit it"
                )
            elif attribute and attribute not in _SHARED and name in placed:
                findings.fault(file, line, f"{member} is in no layer: add it, or <{name}> itself")
        names = {local_name(element) for element in root.iter()}
        unknown = (self._members - present.keys()) | ({*self._dropped, *self._omitted} - names)
        for member in sorted(unknown):
            findings.fault(file, None, f"there is no {member} in the text")

    def primary(self, root: Element) -> str:
        return "".join(piece for piece, _ in pieces(root, self._is_omitted))

    def layer(self, root: Element, name: str) -> Element:
        members = self.layers[name]
        elements = {member.partition("@")[0] for member in members}
        builder: Any = etree.TreeBuilder()  # its stub lacks namespaces

        def copy(element: Element) -> None:
            tag = local_name(element)
            kept = element is root or tag in elements
            if kept:
                attributes = {k: v for k, v in element.items() if self._has(members, tag, k)}
                builder.start(element.tag, attributes, element.nsmap)
            builder.data(element.text or "")
            for inner in element:
                if not self._is_omitted(inner):
                    copy(inner)
                builder.data(inner.tail or "")
            if kept:
                builder.end(element.tag)

        copy(root)
        layer: Element = builder.close()
        return layer

    def _has(self, members: Collection[str], tag: str, key: str) -> bool:
        member = f"{tag}@{_local(key)}"
        if member in self._members:
            return member in members
        return tag in members or _local(key) in _SHARED or tag not in self._members

    def _is_omitted(self, element: Element) -> bool:
        return local_name(element) in self._omitted

    def _kept(self, element: Element) -> Iterator[Element]:
        yield element
        for inner in element:
            if not self._is_omitted(inner):
                yield from self._kept(inner)


def _local(key: str) -> str:
    return key.rpartition("}")[2]
