"""Reading and writing XML. Paths and tags use the prefixes of `names.NS`."""

import base64
import re
import secrets
from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from functools import cache
from typing import TypeAlias

from lxml import etree

from idp_bridge.errors import Problem, SamlError, quoted
from idp_bridge.names import NS

Element: TypeAlias = etree._Element

MAX_MESSAGE_BYTES = 1024 * 1024

_INSTANT = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)?", re.ASCII)
_DURATION = re.compile(
    r"P(?=.)(?:(\d{1,4})Y)?(?:(\d{1,6})M)?(?:(\d{1,7})D)?"
    r"(?:T(?=.)(?:(\d{1,9})H)?(?:(\d{1,9})M)?(?:(\d{1,12}(?:\.\d+)?)S)?)?",
    re.ASCII,
)
_SECONDS_IN = (365 * 86400, 28 * 86400, 86400, 3600, 60, 1)
_PREFIX = re.compile(r"(^|/)([a-z][a-z0-9]*):")
_NO_DTD = "the XML has a DOCTYPE; DTDs and entities are not accepted"


def parse(data: bytes, *, max_bytes: int = MAX_MESSAGE_BYTES) -> Element:
    """Parse untrusted XML. libxml2 itself stops at 256 levels and at 10 MB in one text."""
    if len(data) > max_bytes:
        raise SamlError(Problem.TOO_LARGE, f"the XML is larger than {max_bytes:,} bytes")
    # Signatures do not cover comments, so one could cut a signed value short for its reader.
    parser = etree.XMLParser(
        resolve_entities=False, load_dtd=False, no_network=True, remove_comments=True
    )
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        cause = _NO_DTD if b"<!DOCTYPE" in data[:4096] else f"not well-formed XML: {error.msg}"
        raise SamlError(Problem.MALFORMED, cause) from error
    if root.getroottree().docinfo.doctype:
        raise SamlError(Problem.MALFORMED, _NO_DTD)
    return root


def serialize(node: Element) -> bytes:
    """UTF-8 with no declaration, and with every namespace that is in scope."""
    return etree.tostring(node, encoding="utf-8", with_tail=False)


def tag(name: str) -> str:
    """`saml:Issuer` in lxml's `{namespace}Issuer` form."""
    prefix, _, local = name.partition(":")
    return f"{{{NS[prefix]}}}{local}"


def local_name(node: Element) -> str:
    return etree.QName(node).localname


def element(
    name: str,
    *content: Element | str | None,
    attrib: Mapping[str, str] | None = None,
    **attributes: str | None,
) -> Element:
    """Build `name` around text or children. Whatever is None is left out.

    lxml may rename the prefixes of a child as it moves in, which breaks the child's signature
    unless both were built here.
    """
    prefix = name.partition(":")[0]
    node = etree.Element(tag(name), nsmap={prefix: NS[prefix]})
    for key, value in {**(attrib or {}), **attributes}.items():
        if value is not None:
            node.set(tag(key) if ":" in key else key, value)
    for item in content:
        if isinstance(item, str):
            node.text = item
        elif item is not None:
            node.append(item)
    return node


def expect(node: Element, name: str) -> Element:
    if node.tag != tag(name):
        raise SamlError(Problem.MALFORMED, f"expected {name}, found {quoted(node.tag)}")
    return node


def children(node: Element, path: str) -> list[Element]:
    name = _child_tag(path)
    return list(node.iterchildren(name)) if name else node.findall(_expanded(path))


@cache
def _child_tag(path: str) -> str | None:
    """Most paths are one step, which lxml takes much faster when it is not given as a path."""
    return _expanded(path) if re.fullmatch(r"\w+:\w+|\*", path) else None


@cache
def _expanded(path: str) -> str:
    """Given prefixes, lxml sorts their whole table on each call."""
    return _PREFIX.sub(lambda step: f"{step[1]}{{{NS[step[2]]}}}", path)


def optional(node: Element, path: str) -> Element | None:
    """The element at `path`, if any. Two are refused, since readers could pick different ones."""
    found = children(node, path)
    if len(found) > 1:
        raise SamlError(Problem.MALFORMED, f"{local_name(node)} has more than one {path}")
    return found[0] if found else None


def one(node: Element, path: str) -> Element:
    found = optional(node, path)
    if found is None:
        raise SamlError(Problem.MALFORMED, f"{local_name(node)} has no {path}")
    return found


def require_only(node: Element, *names: str) -> None:
    """Refuse any other child. Skipping one could drop a value that a DENY matches."""
    known = set(map(tag, names))
    for child in children(node, "*"):
        if child.tag not in known:
            raise SamlError(
                Problem.UNSUPPORTED,
                f"the {local_name(node)} holds {quoted(local_name(child))}, which we cannot read",
            )


def text(node: Element) -> str:
    """All the text in an element, without XML's white space around it."""
    whole = str(node.xpath("string()")) if len(node) else node.text or ""
    return whole.strip(" \t\r\n")


def attribute(node: Element, name: str) -> str:
    value = node.get(name)
    if not value:
        raise SamlError(Problem.MALFORMED, f"{local_name(node)} has no {name}")
    return value


def decode_base64(value: str, what: str) -> bytes:
    try:
        return base64.b64decode("".join(value.split()), validate=True)
    except ValueError as error:
        raise SamlError(Problem.MALFORMED, f"{what} is not base64") from error


def parse_instant(value: str) -> datetime:
    """An xs:dateTime. SAML's times are UTC, so that is assumed where no zone is given."""
    try:
        if _INSTANT.fullmatch(value.strip()):
            moment = datetime.fromisoformat(value.strip())
            return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    except (ValueError, OverflowError):
        pass
    raise SamlError(Problem.MALFORMED, f"{quoted(value)} is not a date and time")


def parse_duration(value: str) -> timedelta | None:
    """An xs:duration that is not negative, with its years and months at their shortest."""
    found = _DURATION.fullmatch(value.strip())
    if found is None:
        return None
    parts = zip(found.groups("0"), _SECONDS_IN, strict=True)
    return timedelta(seconds=sum(float(number) * seconds for number, seconds in parts))


def optional_instant(node: Element, name: str) -> datetime | None:
    value = node.get(name)
    return None if value is None else parse_instant(value)


def instant(moment: datetime) -> str:
    return moment.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def new_id() -> str:
    return "_" + secrets.token_hex(20)
