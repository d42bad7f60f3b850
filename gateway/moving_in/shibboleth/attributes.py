"""attribute-map.xml, and what attribute-policy.xml lets through."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from gateway.moving_in.remarks import NotUnderstoodError
from gateway.moving_in.shibboleth.documents import Node

MAX_RULE_DEPTH = 32

_SCOPE_CHECKS = ("ScopeMatchesShibMDScope", "AttributeScopeMatchesShibMDScope")


@dataclass
class Attribute:
    """What Shibboleth knows under one `id`."""

    names: list[str] = field(default_factory=list)  # in SAML
    decoders: set[str] = field(default_factory=set)

    @property
    def is_scoped(self) -> bool:
        return self.decoders == {"Scoped"}

    @property
    def is_plain(self) -> bool:
        return self.decoders == {"String"}


def read_attribute_map(root: Node, attributes: dict[str, Attribute]) -> None:
    for each in root.children("Attribute"):
        decoder, kind = each.child("AttributeDecoder"), "String"
        if decoder:
            is_altered = decoder.get("hashAlg", "scopeDelimiter", "langAware")
            kind = "altered" if is_altered else decoder.kind.removesuffix("AttributeDecoder")
        for label in (each.get("id"), *each.get("aliases").split()):
            attribute = attributes.setdefault(label, Attribute())
            attribute.names.append(each.get("name"))
            attribute.decoders.add(kind)


class AttributePolicy:
    """Understands rules that hold for every IdP alike, as those of the stock file do."""

    def __init__(self, root: Node) -> None:
        self._root = root
        self._by_id = {each.get("id"): each for each in root.children() if each.get("id")}

    def check(self, label: str, value: str, *, is_scoped: bool) -> None:
        """Raise unless the value passes, from each IdP that may speak for its scope."""
        rules = list(self._rules(label)) or list(self._rules("*"))
        if not rules:
            raise NotUnderstoodError(self._root.place, f"no rule lets the attribute {label} pass")
        bare = value.partition("@")[0] if is_scoped else value
        for policy, rule in rules:
            applies = self._parts(policy, "PolicyRequirementRule")
            if [each.kind for each in applies] != ["ANY"] or self._parts(rule, "DenyValueRule"):
                text = f"damlr does not convert this policy for the attribute {label}"
                raise NotUnderstoodError(rule.place, text)
            permits = self._parts(rule, "PermitValueRule")
            if rule.get("permitAny") not in ("true", "1") and not (
                permits and all(self._permits(each, bare, is_scoped, 0) for each in permits)
            ):
                raise NotUnderstoodError(rule.place, f"this policy drops the {label} {value}")

    def _rules(self, label: str) -> Iterator[tuple[Node, Node]]:
        for policy in self._root.children("AttributeFilterPolicy"):
            for rule in self._parts(policy, "AttributeRule"):
                if rule.get("attributeID") == label:
                    yield policy, rule

    def _parts(self, node: Node, name: str) -> Sequence[Node]:
        """The children of this name, and those that it refers to."""
        found = []
        for each in node.children(name, f"{name}Reference"):
            if each.name != name and each.get("ref") not in self._by_id:
                raise NotUnderstoodError(each.place, f"nothing has the id {each.get('ref')!r}")
            found.append(each if each.name == name else self._by_id[each.get("ref")])
        return found

    def _permits(self, rule: Node, value: str, is_scoped: bool, depth: int) -> bool:
        if depth < MAX_RULE_DEPTH and not rule.get("attributeID"):
            inner = [
                self._permits(each, value, is_scoped, depth + 1)
                for each in self._parts(rule, "Rule")
            ]
            match rule.kind:
                case "ANY" | "NameIDQualifierString":
                    return True
                case "AND" | "OR" if inner:
                    return all(inner) if rule.kind == "AND" else any(inner)
                case "NOT" if len(inner) == 1:
                    return not inner[0]
                case "Value" | "AttributeValueString":
                    return rule.get("value").lower() == value.lower()
                case "ValueRegex" | "AttributeValueRegex" if rule.get("regex") == "@":
                    return "@" in value
                case kind if kind in _SCOPE_CHECKS and is_scoped:
                    return True
        raise NotUnderstoodError(rule.place, f"damlr does not convert this {rule.kind!r} rule")
