"""Values that several formats share: types, languages, roles and identifiers."""

import re
from collections.abc import Iterable
from functools import lru_cache
from urllib.parse import unquote

from catalogue.aspects import OLAC_ROLE, OTHER_ROLE, WORKING_LANGUAGE
from catalogue.record import Language, Term

DCMI_TYPES = {
    "audio": "Sound",
    "video": "MovingImage",
    "image": "StillImage",
    "annotation": "Text",
    "lexicon": "Text",
    "document": "Text",
    "other": "Dataset",
}
_OTHER_TYPE_WORDS = {"sound": "audio", "movingimage": "video", "stillimage": "image"}

OLAC_ROLES = frozenset(
    """annotator author compiler consultant data_inputter depositor developer editor illustrator
    interpreter interviewer participant performer photographer recorder researcher
    research_participant responder signer singer speaker sponsor transcriber translator""".split()  # noqa: SIM905
)

_NO_VALUE = frozenset({"unspecified", "unknown"})
_CODE_SCHEME = re.compile(r"(?:iso ?639(?:-\d)?|rfc\d+|sil):", re.IGNORECASE)
_LANGUAGE_CODE = re.compile(r"(?:[a-z]{2,3}|x)(?:-[a-z0-9]{1,8})*")
_HANDLE = re.compile(r"hdl:|info:hdl/|https?://hdl\.handle\.net/", re.IGNORECASE)
_ISO_DURATION = re.compile(r"PT(?:(\d{1,6})H)?(?:(\d{1,6})M)?(?:(\d{1,9}(?:\.\d+)?)S)?")
# IMDI may add a count of frames.
_CLOCK = re.compile(r"(\d{1,3}):(\d\d):(\d\d(?:\.\d+)?)(?::\d*)?")
_WEB_URL = re.compile(r"https?://[^/\s]", re.IGNORECASE)


def stated(value: str) -> str:
    """IMDI's editors fill what was left out with a word for "nothing"."""
    return "" if value.lower() in _NO_VALUE else value


def resource_type(words: Iterable[str], media_type: str = "") -> str:
    """A stated type of ours, else what the media type or DCMI's word implies, else nothing."""
    return _resource_type(tuple(words), media_type)


@lru_cache(256)
def _resource_type(words: tuple[str, ...], media_type: str) -> str:
    said = [word.lower().replace(" ", "") for word in words]
    family = media_type.partition("/")[0].lower()
    implied = [family, *(_OTHER_TYPE_WORDS.get(word, "") for word in said)]
    # OLAC calls a recorded word list a lexicon, but rights for audio must still hold for it.
    candidates = [*(word for word in said if word != "lexicon"), *implied, *said]
    return next((word for word in candidates if word in DCMI_TYPES), "")


def language(code: str, name: str = "") -> Language | None:
    code, name = stated(_CODE_SCHEME.sub("", code).strip()), stated(name)
    if not _LANGUAGE_CODE.fullmatch(code.lower()):
        code, name = "", name or code
    if name == code.lower():
        name = ""
    return Language(code.lower(), name) if code or name else None


def distinct_languages(found: Iterable[Language | None]) -> tuple[Language, ...]:
    """One for each code, under the first name that was given for it."""
    kept: dict[str, Language] = {}
    for each in filter(None, found):
        key = each.code or each.name
        if key not in kept or not kept[key].name:
            kept[key] = each
    return tuple(kept.values())


def contributor(name: str, role: str) -> Term:
    role = stated(role.strip()).lower()
    code = role.replace(" ", "_")
    if code in OLAC_ROLES:
        return Term("contributor", name, scheme=OLAC_ROLE, code=code)
    if role in ("", "contributor"):
        return Term("contributor", name)
    return Term("contributor", name, scheme=OTHER_ROLE, code=role)


def working_language(used: Language) -> Term:
    return Term(WORKING_LANGUAGE, used.name, code=used.code)


def seconds_in(duration: str) -> str:
    """Of `PT1H2M3S` or `01:02:03`. Nothing for any other text, and for no time at all."""
    found = _ISO_DURATION.fullmatch(duration) or _CLOCK.fullmatch(duration)
    if not found:
        return ""
    hours, minutes, seconds = (float(each or 0) for each in found.groups())
    total = round(hours * 3600 + minutes * 60 + seconds, 3)
    return f"{total:.3f}".rstrip("0").rstrip(".") if total else ""


def is_handle(text: str) -> bool:
    return bool(_HANDLE.match(text))


def handle_uri(handle: str) -> str:
    return handle if not handle or is_handle(handle) else f"hdl:{handle}"


def is_web_url(text: str) -> bool:
    return bool(_WEB_URL.match(text))


def file_name(link: str) -> str:
    """The last segment of a URL or path."""
    if is_web_url(link):
        link = re.split("[?#]", link)[0]
    return unquote(link.replace("\\", "/").rstrip("/").rpartition("/")[2])


def local_part(identifier: str) -> str:
    """`oai:example.org:item-1` is also written `item-1`."""
    return identifier.split(":", 2)[-1] if identifier.startswith("oai:") else identifier
