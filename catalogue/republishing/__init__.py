"""A deposited record in its own format, with the archive's links, handles and access.

Each format's module has a `rewrite`. It returns None where the original no longer fits the tree,
and the record is then written from its fields, like one of any other format.
"""

from catalogue.record import Original
from catalogue.republishing import cmdi, dublincore, imdi
from catalogue.republishing.items import Situation
from catalogue.xmlinput import Element, parse

_REWRITERS = {
    "imdi": imdi.rewrite,
    "cmdi": cmdi.rewrite,
    "olac": dublincore.rewrite,
    "oai_dc": dublincore.rewrite,
}
FORMATS = frozenset(_REWRITERS)


def republished(original: Original, situation: Situation, written: Element) -> Element | None:
    """`written` is what the format's writer makes of the same node. It is taken apart."""
    return _REWRITERS[original.format](parse([original.content]), original, situation, written)
