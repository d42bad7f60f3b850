"""Looking into parsed XML by local names, since files differ in the namespaces that they use."""

import re
import unicodedata
from collections.abc import Iterator
from typing import TypeAlias
from urllib.parse import unquote

from lxml import etree

Element: TypeAlias = etree._Element


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def children(element: Element | None, name: str = "*") -> Iterator[Element]:
    return iter(()) if element is None else element.iterchildren(f"{{*}}{name}")


def child(element: Element | None, name: str) -> Element | None:
    return next(children(element, name), None)


def text(element: Element | None) -> str:
    return "" if element is None else _one_line("".join(element.itertext()))


def attribute(element: Element, name: str) -> str:
    values = (value for key, value in element.items() if key.rpartition("}")[2] == name)
    return _one_line(next(values, ""))


def file_name(link: str) -> str:
    """Of the recording that a URL or a path, from Windows too, leads to."""
    if re.match(r"https?://[^/\s]", link, re.IGNORECASE):
        link = re.split("[?#]", link)[0]
    return unquote(link.replace("\\", "/").rstrip("/").rpartition("/")[2])


def _one_line(value: str) -> str:
    return unicodedata.normalize("NFC", " ".join(value.split()))
