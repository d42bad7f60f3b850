"""Whom a rule or a group names. Two principals are the same when their keys are."""

import ipaddress
import json
import re
from dataclasses import dataclass, field
from typing import Literal

from policies.errors import NotationError, shown
from policies.names import parse_domain, parse_name, parse_user_id

Address = ipaddress.IPv4Address | ipaddress.IPv6Address
PrincipalKind = Literal["user", "group", "domain", "network", "attribute"]

BUILT_IN_GROUPS = ("Guest", "Registered", "Academic")
GUEST, REGISTERED, ACADEMIC = "g:guest", "g:registered", "g:academic"
DASHES = "-\u2010\u2011\u2012\u2013\u2014\u2212"

_DOMAIN = re.compile(r"""domain\s*=\s*["“”„']?([^"“”„']*)["“”„']?""", re.IGNORECASE)
_LOOKS_LIKE_IPV4 = re.compile(rf"[0-9]+\.[0-9*]+\.[0-9*./\s{re.escape(DASHES)}]*")
_LOOKS_LIKE_IPV6 = re.compile(r"[0-9a-fA-F]{0,4}:[0-9a-fA-F]{0,4}:.*")
_ATTRIBUTE = re.compile(r"([\w.:-]+)=(.+) (scope|idp)=(\S+)")


@dataclass(frozen=True, slots=True)
class Principal:
    kind: PrincipalKind
    key: str
    text: str = field(compare=False)
    span: tuple[Address, Address] | None = field(default=None, compare=False)

    @property
    def name(self) -> str:
        """The text without its `U:` or `G:`."""
        return self.text[2:]

    def covers(self, address: Address) -> bool:
        if self.span is None or self.span[0].version != address.version:
            return False
        return int(self.span[0]) <= int(address) <= int(self.span[1])


def user_key(user_id: str) -> str:
    return f"u:{user_id.lower()}"


def group_key(name: str) -> str:
    return f"g:{name.casefold()}"


def domain_key(domain: str) -> str:
    return f"d:{domain.lower()}"


def attribute_key(name: str, value: str, source_kind: str, source: str) -> str:
    parts = [name.lower(), value.casefold(), source_kind, source]
    return "a:" + json.dumps(parts, ensure_ascii=False)


def attribute_of(key: str) -> tuple[str, str]:
    """The name and the value in an attribute's key."""
    name, value, *_source = json.loads(key[2:])
    return name, value


def parse_address(text: str) -> Address:
    """An IPv4 client of a dual-stack socket counts as the IPv4 address that it is."""
    try:
        address = ipaddress.ip_address(text)
    except ValueError:
        raise NotationError(f"{shown(text)} is not an IP address") from None
    if isinstance(address, ipaddress.IPv6Address):
        return address.ipv4_mapped or ipaddress.IPv6Address(address.packed)
    return address


class ProxyAddress:
    """A proxy's address, used when its client's is unknown. It matches DENYs, but never grants."""

    __slots__ = ()

    def __eq__(self, other: object) -> bool:
        """Never equal to the plain address, or a cache would give one the other's answer."""
        return isinstance(other, ProxyAddress) and super().__eq__(other) is True

    def __hash__(self) -> int:
        return super().__hash__()


class _ProxyV4(ProxyAddress, ipaddress.IPv4Address):
    __slots__ = ()


class _ProxyV6(ProxyAddress, ipaddress.IPv6Address):
    __slots__ = ()


def as_proxy(address: Address) -> Address:
    return (_ProxyV4 if address.version == 4 else _ProxyV6)(address.packed)


def parse_principal(text: str, home: str) -> Principal:
    """Read `U:…`, `G:…` or `A:…`. A bare identifier belongs to the federation ID `home`."""
    letter, colon, body = (part.strip() for part in text.partition(":"))
    match letter.upper() if colon else "":
        case "G":
            return _group(body)
        case "A":
            return _attribute(body)
        case "U":
            return _user_domain_or_network(body, home)
    raise NotationError(f"{shown(text)} must begin with U: (a user) or G: (a group)")


def _group(body: str) -> Principal:
    name = parse_name(body, "group")
    name = next((known for known in BUILT_IN_GROUPS if known.lower() == name.lower()), name)
    return Principal("group", group_key(name), f"G:{name}")


def _attribute(body: str) -> Principal:
    found = _ATTRIBUTE.fullmatch(body) if len(body) <= 1000 and body.isprintable() else None
    if not found:
        raise NotationError(
            f"{shown('A:' + body)} must be A:NAME=VALUE followed by scope=DOMAIN or idp=ENTITYID"
        )
    name, value, source_kind, source = found.groups()
    value = value.strip().strip('"')
    source = parse_domain(source) if source_kind == "scope" else source
    key = attribute_key(name, value, source_kind, source)
    return Principal("attribute", key, f"A:{name}={value} {source_kind}={source}")


def _user_domain_or_network(body: str, home: str) -> Principal:
    if found := _DOMAIN.fullmatch(body):
        domain = parse_domain(found[1])
        return Principal("domain", domain_key(domain), f'U:domain="{domain}"')
    if _LOOKS_LIKE_IPV4.fullmatch(body) or _LOOKS_LIKE_IPV6.fullmatch(body):
        return _network(body)
    user_id = parse_user_id(body, home)
    return Principal("user", user_key(user_id), f"U:{user_id}")


def _network(body: str) -> Principal:
    if "/" in body:
        try:
            network = ipaddress.ip_network(body)
        except ValueError as error:
            raise NotationError(f"{shown(body)} is not a network: {error}") from None
        first, last = parse_address(str(network[0])), parse_address(str(network[-1]))
        text = str(network)
    else:
        ends = [parse_address(end.strip()) for end in re.split(f"[{DASHES}]", body, maxsplit=1)]
        first, last = ends[0], ends[-1]
        text = "-".join(map(str, ends))
    if first.version != last.version or int(first) > int(last):
        raise NotationError(f"the range {shown(body)} must run upward, within one IP version")
    return Principal("network", f"n:{first}-{last}", f"U:{text}", (first, last))
