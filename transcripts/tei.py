"""TEI as a page and as plain text. Every tag and class on the page comes from the tables here."""

import re

from markupsafe import Markup, escape

from transcripts import tei_header
from transcripts.documents import Document, Line, Role, Sentence
from transcripts.elements import Element, attribute, children, local_name, text
from transcripts.languages import language_tag

_BLOCKS = frozenset(
    """text front body back div div1 div2 div3 p ab head lg l list item sp speaker u opener closer
    salute signed dateline postscript argument epigraph titlePage titlePart byline docImprint
    figure figDesc floatingText castList castItem table row cell trailer""".split()  # noqa: SIM905
)
_INLINE = ("supplied", "foreign", "stage", "del", "add", "unclear", "emph", "fw", "formula")
_RENDITIONS = {
    **dict.fromkeys(("i", "italic", "italics"), "italic"),
    **dict.fromkeys(("b", "bold", "fr"), "bold"),
    **dict.fromkeys(("u", "uu", "underline"), "underline"),
    **dict.fromkeys(("et", "et2", "et3"), "indent"),
    **{name: name for name in ("sup", "sub", "right", "aq")},
    "c": "centre",
    "g": "spaced",
    "k": "caps",
    "s": "del",
}
_EDITED = ("corr", "expan", "reg")
_BREAK = "\0"  # which XML cannot hold
_HYPHENATED = re.compile(r"(?<=\w)[-¬\u00ad⸗]\s*\0[\s\0]*(\w+)")
_CONJUNCTIONS = ("und", "oder", "vnd", "and", "or")


def read(root: Element) -> Document:
    document = tei_header.read(root)
    page = _Page()
    for each in root.iter("{*}text"):
        if next(each.iterancestors("{*}text"), None) is None:
            page.add(each)
    document.sentences = [
        Sentence([Line(Role.TRANSCRIPTION, "", _joined(each), document.lang)])
        for each in page.passages
    ]
    document.page = Markup("".join(page.html))  # noqa: S704 (all text in it has been escaped)
    return document


class _Page:
    def __init__(self) -> None:
        self.html: list[str] = []
        self.passages: list[list[str]] = []
        self._open: list[str] | None = None  # the passage being read
        self._silent = False

    def add(self, element: Element) -> None:
        name = local_name(element) if isinstance(element.tag, str) else ""
        if name in ("lb", "pb", "cb"):
            self._break(element, name)
        elif name in ("gap", "space", "milestone"):
            self._text("[…]" if name == "gap" else " ")
            self.html.append(f'<span class="{name}"></span>')
        elif name == "choice":
            self._choice(element)
        elif name in ("note", "fw", "del"):
            self._aside(element, name)
        elif name in _BLOCKS:
            self._open = None
            self._wrap(element, name, "div")
            self._open = None
        else:
            self._wrap(element, name if name in _INLINE else "", "span")

    def _wrap(self, element: Element, name: str, tag: str) -> None:
        said = f"{element.get('rendition', '')} {element.get('rend', '')}".replace("#", "").split()
        classes = " ".join([name, *filter(None, map(_RENDITIONS.get, said))])
        more = ' dir="auto"' * (tag == "div")
        if name in ("head", "titlePart"):
            more += ' role="heading" aria-level="2"'
        if lang := element.get("{http://www.w3.org/XML/1998/namespace}lang"):
            more += f' lang="{escape(language_tag(lang))}"'
        self.html.append(f'<{tag} class="{classes}"{more}>')
        self._text(element.text)
        for inner in element:
            self.add(inner)
            self._text(inner.tail)
        self.html.append(f"</{tag}>")

    def _text(self, content: str | None) -> None:
        if not content:
            return
        if not self._silent:
            if self._open is None and content.strip():
                self._open = []
                self.passages.append(self._open)
                self.html.append(f'<span id="s{len(self.passages)}"></span>')
            if self._open is not None:
                self._open.append(content)
        self.html.append(escape(content))

    def _break(self, element: Element, name: str) -> None:
        if name == "pb" and (number := attribute(element, "n")):
            self.html.append(f'<span class="pb">[{escape(number)}]</span>')
        if self._open is not None and not self._silent:
            self.html.append("<br>" * (name == "lb"))
            self._open.append("\u00ad" * (attribute(element, "break") == "no") + _BREAK)

    def _choice(self, element: Element) -> None:
        """The editor's reading, with the source's as a tooltip."""
        readings = sorted(children(element), key=lambda each: local_name(each) not in _EDITED)
        if readings:
            others = ", ".join(map(text, readings[1:]))
            self.html.append(f'<span class="choice" title="{escape(others)}">')
            self.add(readings[0])
            self.html.append("</span>")

    def _aside(self, element: Element, name: str) -> None:
        """These interrupt a sentence. A note becomes a passage of its own."""
        interrupted = self._open, self._silent
        self._open, self._silent = None, self._silent or name != "note"
        self._wrap(element, name, "span")
        self._open, self._silent = interrupted


def _joined(pieces: list[str]) -> str:
    def mend(broken: re.Match[str]) -> str:
        rest = broken[1]
        if rest in _CONJUNCTIONS:
            return f"- {rest}"
        return rest if rest[0].islower() or broken[0][0] == "\u00ad" else f"-{rest}"

    return " ".join(_HYPHENATED.sub(mend, "".join(pieces)).replace(_BREAK, " ").split())
