"""Shibboleth's XML files. Its versions differ in their namespaces, so those are ignored."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from gateway.base.errors import InputError
from gateway.base.textfiles import read_bytes
from gateway.moving_in.remarks import Place, Remarks
from idp_bridge import xmldoc
from idp_bridge.errors import SamlError

MAX_BYTES = 10_000_000


class Node(NamedTuple):
    """An element that knows its place."""

    element: xmldoc.Element
    file: str
    remarks: Remarks

    @property
    def name(self) -> str:
        return xmldoc.local_name(self.element)

    @property
    def place(self) -> Place:
        return Place(self.file, self.element.sourceline or 0)

    @property
    def kind(self) -> str:
        """Its `type` or `xsi:type`, without a prefix."""
        return self.get("type", xmldoc.tag("xsi:type")).rpartition(":")[2]

    def get(self, *names: str) -> str:
        """The first of these attributes that it has, or ""."""
        return next(filter(None, (self.element.get(name, "").strip() for name in names)), "")

    def path(self, folder: str, *names: str) -> str:
        """Shibboleth looks for a relative name in its own folder."""
        name = self.get(*names)
        return name and os.path.normpath(os.path.join(folder, name))

    def children(self, *names: str) -> Iterator["Node"]:
        """Without those that the operator has asked to ignore."""
        for element in self.element.iterchildren("*"):
            child = self._replace(element=element)
            if (not names or child.name in names) and not self.remarks.skips(
                child.place, child.name
            ):
                yield child

    def child(self, name: str) -> "Node | None":
        return next(self.children(name), None)

    def chained(self, name: str) -> Iterator["Node"]:
        """The children of this name, with each chain replaced by what it holds."""
        for each in self.children(name):
            yield from each.chained(name) if each.kind == "Chaining" else [each]


def read_document(file: str, root_name: str, remarks: Remarks) -> Node:
    try:
        root = Node(
            xmldoc.parse(read_bytes(Path(file), MAX_BYTES), max_bytes=MAX_BYTES), file, remarks
        )
    except SamlError as error:
        raise InputError(f"{file}: {error}") from None
    if root.name != root_name:
        raise InputError(f"{root.place}: expected <{root_name}>, but found <{root.name}>")
    return root


def contents_of(plugin: Node, root_name: str) -> Node:
    """A plug-in has its configuration in a file that it names, or inside itself."""
    if file := plugin.path(os.path.dirname(plugin.file), "path", "file"):
        return read_document(file, root_name, plugin.remarks)
    if inner := plugin.child(root_name):
        return inner
    raise InputError(f"{plugin.place}: <{plugin.name}> names no local file")
