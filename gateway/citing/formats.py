"""A citation as text, BibTeX, RIS and CSL-JSON."""

import json
import re
import unicodedata
from collections.abc import Callable
from typing import NamedTuple

from gateway.base.i18n import _
from gateway.citing.citations import Citation, one_line

# By a resource's type, in RIS and in CSL.
_KINDS = {
    "audio": ("SOUND", "song"),
    "video": ("VIDEO", "motion_picture"),
    "image": ("ART", "graphic"),
    "document": ("GEN", "document"),
}
_DATA = ("DATA", "dataset")
# BibTeX counts braces even after a backslash, so they are written as commands.
_LATEX = str.maketrans(
    {sign: f"\\{sign}" for sign in "&%$#_"}
    | {
        sign: f"\\text{name}{{}}"
        for sign, name in {
            "\\": "backslash",
            "{": "braceleft",
            "}": "braceright",
            "~": "asciitilde",
            "^": "asciicircum",
            "<": "less",
            ">": "greater",
            "|": "bar",
        }.items()
    }
)
_INVERTED = re.compile(r"([^,;&()]{1,40}), ([^,;&()]{1,40})")


class Format(NamedTuple):
    label: str
    media_type: str
    write: Callable[[Citation], str]


def without_link(cited: Citation) -> str:
    year = str(cited.year or _("n.d."))
    who, what = "; ".join(cited.authors), cited.title
    within = cited.within and _("In %(collection)s") % {"collection": cited.within}
    parts = [f"{who or what} ({year})", who and what, within, cited.archive]
    return " ".join(part if part[-1] in ".?!。" else f"{part}." for part in parts if part)


def text(cited: Citation) -> str:
    return f"{without_link(cited)} {cited.link}\n"


def bibtex(cited: Citation) -> str:
    fields = {
        "author": " and ".join(map(_bibtex_name, cited.authors)),
        "title": f"{{{cited.title.translate(_LATEX)}}}",  # the braces keep its capitals
        "year": str(cited.year or ""),
        "howpublished": ", ".join(filter(None, [cited.within, cited.archive])).translate(_LATEX),
        "publisher": cited.archive.translate(_LATEX),
        "url": cited.link,
        "urldate": cited.consulted.isoformat(),
    }
    lines = "".join(f"  {name} = {{{value}}},\n" for name, value in fields.items() if value)
    return f"@misc{{{key_of(cited)},\n{lines}}}\n"


def ris(cited: Citation) -> str:
    fields = [
        ("TY", _KINDS.get(cited.node.type or "", _DATA)[0]),
        *(("AU", name) for name in cited.authors),
        ("TI", cited.title),
        ("T2", cited.within),
        ("PY", str(cited.year or "")),
        ("PB", cited.archive),
        ("LA", _language(cited)),
        ("AB", one_line(cited.node.description or "")),
        ("UR", cited.link),
        ("Y2", cited.consulted.strftime("%Y/%m/%d")),
    ]
    return "".join(f"{tag}  - {value}\r\n" for tag, value in fields if value) + "ER  - \r\n"


def csl_json(cited: Citation) -> str:
    item = {
        "id": key_of(cited),
        "type": _KINDS.get(cited.node.type or "", _DATA)[1],
        "title": cited.title,
        "author": list(map(_csl_name, cited.authors)),
        "issued": cited.year and {"date-parts": [[cited.year]]},
        "container-title": cited.within,
        "publisher": cited.archive,
        "language": _language(cited),
        "abstract": one_line(cited.node.description or ""),
        "URL": cited.link,
        "accessed": {"date-parts": [cited.consulted.timetuple()[:3]]},
    }
    given = {name: value for name, value in item.items() if value}
    return json.dumps([given], ensure_ascii=False, indent=2) + "\n"


def key_of(cited: Citation) -> str:
    """Such as `aalto1968-17`. The node's number keeps apart two works of one year."""
    first = unicodedata.normalize("NFKD", (*cited.authors, cited.title)[0].partition(",")[0])
    word = re.sub("[^a-z]", "", first.lower())[:20] or "item"
    return f"{word}{cited.year or ''}-{cited.node.id}"


def _language(cited: Citation) -> str:
    return one_line(next((each.code or each.name for each in cited.languages), ""))


def _csl_name(name: str) -> dict[str, str]:
    """Only "Family, Given" is split. Any other name may be an organisation's, or in any order."""
    parts = _INVERTED.fullmatch(name)
    if parts and "and" not in name.lower().replace(",", " ").split():
        return {"family": parts[1], "given": parts[2]}
    return {"literal": name}


def _bibtex_name(name: str) -> str:
    written = name.translate(_LATEX)
    return f"{{{written}}}" if "literal" in _csl_name(name) else written


FORMATS = {
    "txt": Format("Text", "text/plain", text),
    "bib": Format("BibTeX", "application/x-bibtex", bibtex),
    "ris": Format("RIS", "application/x-research-info-systems", ris),
    "json": Format("CSL-JSON", "application/vnd.citationstyles.csl+json", csl_json),
}
