"""Reading a PROPFIND, and writing its answer."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from email.utils import format_datetime
from typing import NamedTuple

from lxml import etree

from catalogue import xmlinput
from catalogue.errors import CatalogueError
from gateway.base.errors import InputError
from gateway.base.mediatypes import media_type
from gateway.delivery.files import version_at, version_of
from gateway.delivery.replies import FileVersion
from gateway.resources.folders import FolderEntry
from gateway.tree.store.fixity import Checksum
from gateway.tree.store.nodes import DISTRUSTED, Location, LocationKind

DAV = "{DAV:}"
FINITE_DEPTH = b'<D:error xmlns:D="DAV:"><D:propfind-finite-depth/></D:error>'

_COLLECTION = "collection"  # the one value that is an element, and not text


class Wanted(NamedTuple):
    names: Sequence[str] | None = None  # None means all
    with_values: bool = True


def read_request(body: bytes) -> Wanted:
    if not body.strip():
        return Wanted()
    try:
        root = xmlinput.parse([body])
    except CatalogueError as error:
        raise InputError(f"the body of the PROPFIND: {error}") from None
    if root.tag == f"{DAV}propfind":
        if (named := root.find(f"{DAV}prop")) is not None:
            return Wanted([*dict.fromkeys(str(each.tag) for each in named.iterchildren("*"))])
        if root.find(f"{DAV}propname") is not None:
            return Wanted(with_values=False)
        if root.find(f"{DAV}allprop") is not None:
            return Wanted()
    raise InputError("the body must be a DAV: propfind with prop, propname or allprop in it")


def properties_of(entry: FolderEntry, checksum: Checksum | None) -> dict[str, str]:
    """What comes from the file itself is only for those who may read it."""
    node = entry.seen.node
    found = {
        "displayname": node.name,
        "resourcetype": "" if node.is_resource else _COLLECTION,
        "creationdate": node.created_at.strftime("%Y-%m-%dT%H:%M:%SZ"),
        "getlastmodified": format_datetime(node.created_at, usegmt=True),
    }
    if node.is_resource:
        found["getcontenttype"] = media_type(node.name)
    if node.is_resource and entry.seen.decision.allowed:
        if version := _version_of(entry.locations, checksum):
            found["getcontentlength"] = str(version.size)
        if version and version.etag and version.last_modified:
            found |= {"getetag": version.etag, "getlastmodified": version.last_modified}
    return {DAV + name: value for name, value in found.items()}


def multistatus(
    described: Iterable[tuple[str, Mapping[str, str]]], wanted: Wanted
) -> Iterator[bytes]:
    """`described` has each entry's URL and properties."""
    yield b'<?xml version="1.0" encoding="utf-8"?>\n<D:multistatus xmlns:D="DAV:">\n'
    for url, properties in described:
        response = etree.Element(f"{DAV}response", nsmap={"D": "DAV:"})
        etree.SubElement(response, f"{DAV}href").text = url
        names = properties if wanted.names is None else wanted.names
        present = {n: properties[n] if wanted.with_values else "" for n in names if n in properties}
        absent = {name: "" for name in names if name not in properties}
        if present or not absent:
            _add_status(response, present, "200 OK")
        if absent:
            _add_status(response, absent, "404 Not Found")
        yield etree.tostring(response, encoding="utf-8") + b"\n"
    yield b"</D:multistatus>\n"


def _add_status(response: etree._Element, values: Mapping[str, str], status: str) -> None:
    group = etree.SubElement(response, f"{DAV}propstat")
    holder = etree.SubElement(group, f"{DAV}prop")
    for name, value in values.items():
        element = etree.SubElement(holder, name)
        if value and name == f"{DAV}resourcetype":
            etree.SubElement(element, DAV + value)
        else:
            element.text = value or None
    etree.SubElement(group, f"{DAV}status").text = f"HTTP/1.1 {status}"


def _version_of(locations: Sequence[Location], checksum: Checksum | None) -> FileVersion | None:
    """Of the location that a GET would send. Another web server is not asked."""
    for location in locations:
        if location.kind == LocationKind.S3 and location.modified_ns != DISTRUSTED:
            return version_at(location)
        if location.kind != LocationKind.FILE:
            size = checksum.size if checksum else location.size
            return None if size is None else FileVersion(size, None, None)
        with suppress(OSError):
            return version_of(os.lstat(location.address))
    return None
