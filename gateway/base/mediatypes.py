"""A file's media type and resource type, from its extension.

The system's own table is not used, so that every machine gives the same answer.
"""

import mimetypes

UNKNOWN = "application/octet-stream"

_PYTHONS_OWN = mimetypes.MimeTypes().types_map[True]
_MEDIA_TYPES = _PYTHONS_OWN | {
    ".aac": "audio/aac",
    ".flac": "audio/flac",
    ".m4a": "audio/mp4",
    ".m4v": "video/mp4",
    ".mkv": "video/x-matroska",
    ".mts": "video/mp2t",
    ".mxf": "application/mxf",
    ".oga": "audio/ogg",
    ".ogg": "audio/ogg",
    ".ogv": "video/ogg",
    ".opus": "audio/ogg",
    ".wav": "audio/wav",
    ".webp": "image/webp",
    ".md": "text/plain",
    ".cha": "text/plain",
    ".srt": "text/plain",
    ".textgrid": "text/plain",
    **dict.fromkeys((".conll", ".conllu", ".tbt", ".sfm"), "text/plain"),
    **dict.fromkeys((".xml", ".eaf", ".trs", ".exb", ".flextext", ".tei"), "application/xml"),
    **dict.fromkeys((".lift", ".imdi", ".cmdi"), "application/xml"),
}
# The types whose encoding is not stated within the file.
TEXT_TYPES = frozenset(
    kind for kind in _MEDIA_TYPES.values() if kind.startswith("text/") and kind != "text/xml"
)
_EXTENSIONS = {
    "audio": "sph wma bwf",
    "video": "mxf wmv flv mpg2 m2ts mov dv",
    "image": "jp2 dng",
    "annotation": "eaf textgrid trs exb flextext cha srt vtt conll conllu tbt tei",
    "lexicon": "lift lex dic lmf fwdata",
    "document": "pdf txt md html htm rtf doc docx odt tex",
}
_RESOURCE_TYPES = {f".{each}": name for name, text in _EXTENSIONS.items() for each in text.split()}


def media_type(name: str) -> str:
    return _MEDIA_TYPES.get(_extension(name), UNKNOWN)


def resource_type(name: str) -> str:
    family = media_type(name).partition("/")[0]
    fallback = family if family in ("audio", "video", "image") else "other"
    return _RESOURCE_TYPES.get(_extension(name), fallback)


def _extension(name: str) -> str:
    return name[name.rfind(".") :].lower()
