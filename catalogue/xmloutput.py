"""Building XML from text that may hold anything."""

import re
from collections.abc import Mapping

from lxml import etree

from catalogue.xmlinput import Element

XSI = "http://www.w3.org/2001/XMLSchema-instance"

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def root(tag: str, schemas: Mapping[str, str], prefixes: Mapping[str | None, str]) -> Element:
    """`schemas` gives the schema's URL for each namespace."""
    element = etree.Element(tag, nsmap={**prefixes, "xsi": XSI})
    element.set(f"{{{XSI}}}schemaLocation", " ".join(map(" ".join, schemas.items())))
    return element


def add(parent: Element, tag: str, text: str = "", /, **attributes: str) -> Element:
    """A bare tag takes its parent's namespace. Empty attributes are left out."""
    if not tag.startswith("{"):
        tag = str(parent.tag).partition("}")[0] + "}" + tag
    element = etree.SubElement(parent, tag)
    element.text = legal(text) or None
    for name, value in attributes.items():
        if value:
            element.set(name, legal(value))
    return element


def legal(text: str) -> str:
    return _NOT_XML.sub("\ufffd", text)


def serialize(element: Element) -> bytes:
    return etree.tostring(element, encoding="UTF-8", xml_declaration=True)


def remove(element: Element) -> None:
    """From its parent, if it still has one."""
    if (parent := element.getparent()) is not None:
        parent.remove(element)
