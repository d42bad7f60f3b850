"""Choosing an institution: the discovery protocol, and the folding of names for search."""

import re
import unicodedata
from urllib.parse import urlsplit

from idp_bridge.bindings import with_query
from idp_bridge.metadata.model import Entity
from idp_bridge.urls import is_web_url

# Letters that Unicode does not decompose, but that people type without their marks.
_PLAIN_LETTERS = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ħ": "h", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th"}
)


def request_url(service_url: str, entity_id: str, return_url: str) -> str:
    """The service sends the browser to `return_url`, adding the choice as `entityID`."""
    return with_query(service_url, {"entityID": entity_id, "return": return_url})


def search_words(text: str) -> list[str]:
    """Words with neither case nor accents."""
    decomposed = unicodedata.normalize("NFKD", text).casefold()
    bare = re.sub(r"[^\0-\x7f]", _without_mark, decomposed)
    return re.findall(r"[^\W_]+", bare.translate(_PLAIN_LETTERS))


def _without_mark(character: re.Match[str]) -> str:
    return "" if unicodedata.category(character[0]).startswith("M") else character[0]


def search_text(entity: Entity) -> str:
    """Everything that an institution may be found by, folded, with a space before each word."""
    scopes = [s.value for s in entity.idp.scopes if not s.is_regexp] if entity.idp else []
    host = urlsplit(entity.entity_id).hostname if is_web_url(entity.entity_id) else None
    terms = [*entity.names.values(), entity.name, *entity.keywords, *scopes, host or ""]
    return "".join(f" {word}" for word in dict.fromkeys(search_words(" ".join(terms))))
