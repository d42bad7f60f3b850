"""Handing over an XML record as it was deposited."""

from collections.abc import Iterable

from lxml import etree

from catalogue.record import Original
from catalogue.xmlinput import Element


def of_element(prefix: str, element: Element, understood: Iterable[Element] = ()) -> Original:
    """`prefix` names the format, such as "cmdi". `element` is the record's root, such as `<CMD>`.

    `understood` matters for CMDI alone, whose profiles may hold anything. It names each element
    below `Components` whose own text and attributes may be published: the fields, not the
    components around them. The other fields are left out of the published record. The redactions
    apply to understood fields too.
    """
    known = set(understood)
    numbers = (n for n, each in enumerate(element.iter()) if each in known) if known else ()
    content = etree.tostring(element, encoding="UTF-8", xml_declaration=True, with_tail=False)
    return Original(prefix, content, understood=tuple(numbers))
