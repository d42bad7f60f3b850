"""The <RequestMap>: settings and access rules that Shibboleth keeps by host and path."""

from dataclasses import dataclass, field

from gateway.base.errors import InputError
from gateway.moving_in.apache.sections import Setting
from gateway.moving_in.conditions import SIGNED_IN, Condition, all_of, among, any_of, negation
from gateway.moving_in.remarks import NotUnderstoodError, Remark
from gateway.moving_in.shibboleth.documents import Node, contents_of
from gateway.moving_in.shibboleth.people import Naming
from idp_bridge import xmldoc

_NOT_SETTINGS = ("name", "scheme", "port")
_USUAL_PORTS = {"http": "80", "https": "443"}


@dataclass(eq=False)
class Mapped:
    """What holds at one path, with all that it inherits."""

    settings: dict[str, Setting] = field(default_factory=dict)
    access_control: Node | None = None
    doubts: list[Remark] = field(default_factory=list)
    below: dict[str, "Mapped"] = field(default_factory=dict)

    def at(self, url: str) -> "Mapped":
        """Shibboleth compares paths without case."""
        found = self
        for name in url.lower().split("/")[1:]:
            if name not in found.below:
                break
            found = found.below[name]
        return found

    def inherited(self) -> "Mapped":
        return Mapped(dict(self.settings), self.access_control, list(self.doubts))


def read_request_map(root: Node, host_names: set[str], port: str) -> Mapped:
    mapper = root.child("RequestMapper")
    if mapper is None:
        return Mapped()
    try:
        if mapper.kind != "Native":
            raise InputError(
                "with this type of <RequestMapper>, Apache's own settings do not count"
            )
        request_map = contents_of(mapper, "RequestMap")
    except InputError as error:
        return Mapped(doubts=[root.remarks.doubt(mapper.place, str(error))])
    top, hosts = _mapped(request_map, Mapped()), list(request_map.children("Host"))
    ours = [h for h in hosts if h.get("name").lower() in host_names and _has_port(h, port)]
    if len(ours) == 1:
        return _mapped(ours[0], top)
    # Visitors may well reach the site under a name that Apache's configuration does not give.
    for each in ours or hosts:
        text = "damlr cannot tell from ServerName whether this <Host> is the site"
        top.doubts.append(root.remarks.doubt(each.place, text))
    return top


def access_control(node: Node, naming: Naming, *, inverted: bool = False) -> Condition:
    """The condition of an <AccessControl>, or of a rule or operator in one."""
    if node.name == "Rule" and node.get("list") in ("", "true", "1"):
        kind, words = node.get("require"), xmldoc.text(node.element).split()
        if kind == "valid-user":
            return among(SIGNED_IN)
        if kind == "user":
            return naming.named((each, node.place) for each in words)
        if words:
            return naming.with_attribute([kind, *words], node.place, excluded=inverted)
    inverted ^= node.name == "NOT"
    inner = [access_control(each, naming, inverted=inverted) for each in node.children()]
    match node.name, len(inner):
        case "AccessControl", 1:
            return inner[0]
        case "NOT", 1:
            return negation(inner[0])
        case "AND" | "OR", count if count:
            return all_of(inner) if node.name == "AND" else any_of(inner)
    raise NotUnderstoodError(node.place, f"damlr does not convert this <{node.name}>")


def _has_port(host: Node, port: str) -> bool:
    wanted = host.get("port") or _USUAL_PORTS.get(host.get("scheme"))
    return port == wanted if wanted else port in ("", *_USUAL_PORTS.values())


def _mapped(node: Node, outer: Mapped) -> Mapped:
    mapped = outer.inherited()
    for name, value in node.element.items():
        if name not in _NOT_SETTINGS and not name.startswith("{"):
            mapped.settings[name.lower()] = Setting(value, node.place)
    for each in node.children():
        if each.name == "AccessControl":
            mapped.access_control = each
        elif each.name not in ("Host", "Path"):
            text = f"damlr does not convert <{each.name}> in a RequestMap"
            mapped.doubts.append(node.remarks.doubt(each.place, text))
    for each in node.children("Path"):
        _add_path(mapped, each)
    return mapped


def _add_path(outer: Mapped, path: Node) -> None:
    first, *rest = [each for each in path.get("name").lower().split("/") if each] or [""]
    if not first or first in outer.below:
        # Shibboleth skips such an element, which is unlikely to be what its writer meant.
        text = "this <Path> has no name, or begins like an earlier one"
        doubt = path.remarks.doubt(path.place, text)
        outer.below[first] = Mapped(dict(outer.settings), doubts=[doubt])
        return
    *folders, last = [first, *rest]
    for name in folders:
        outer = outer.below.setdefault(name, outer.inherited())
    outer.below[last] = _mapped(path, outer)
