"""An archive's own colours, as a style sheet. Text must stay readable, as WCAG 2 defines it."""

import re

LEAST_CONTRAST = 4.5

# What doors/static/damlr.css has.
PAPER, ACCENT, MUTED, DARK_CARD = "#f8f7f3", "#17565e", "#55625f", "#1a2224"

_WHITE, _BLACK = "#ffffff", "#000000"
_TINT = 0.1  # the accent's share in the background of a notice


def parse(text: str) -> str:
    if not re.fullmatch("#(?:[0-9a-fA-F]{3}){1,2}", text):
        raise ValueError('write a colour in hexadecimal, like "#7a2e1d"')
    digits = text[1:].lower()
    return "#" + (digits if len(digits) == len("rrggbb") else "".join(each * 2 for each in digits))


def contrast(one: str, other: str) -> float:
    darker, lighter = sorted(map(_luminance, (one, other)))
    return (lighter + 0.05) / (darker + 0.05)


def style_sheet(accent: str | None, dark_accent: str | None, paper: str | None) -> str:
    """Raises ValueError, with a colour that would do, if text would be hard to read."""
    light, dark = {}, {}
    if paper:
        texts = [MUTED] if accent else [MUTED, ACCENT]
        _require("background", paper, _shifted(paper, _WHITE, texts), "dark", "the text on it")
        light["paper"] = paper
    if accent:
        behind = [paper or PAPER, _mixed(_WHITE, _BLACK, _TINT)]
        _require("colour", accent, _shifted(accent, _BLACK, behind), "light", "links and buttons")
        light |= {"accent": accent, "tint": _mixed(_WHITE, accent, _TINT)}
    if chosen := dark_accent or accent:
        readable = _shifted(chosen, _WHITE, [_mixed(DARK_CARD, _WHITE, _TINT)])
        if dark_accent:
            _require("dark_colour", dark_accent, readable, "dark", "links on a dark page")
        dark = {"accent": readable, "tint": _mixed(DARK_CARD, readable, _TINT)}
    is_dark = "screen and (prefers-color-scheme: dark)"
    return _block(f"not {is_dark}", light) + _block(is_dark, dark)


def _require(key: str, given: str, readable: str, fault: str, purpose: str) -> None:
    if given != readable:
        raise ValueError(f'{key} {given} is too {fault} for {purpose}: try "{readable}"')


def _shifted(colour: str, towards: str, beside: list[str]) -> str:
    """No further than is needed to stand out from each of the others."""
    steps = (_mixed(colour, towards, share / 50) for share in range(50))
    fitting = (c for c in steps if all(contrast(c, each) >= LEAST_CONTRAST for each in beside))
    return next(fitting, towards)


def _mixed(colour: str, other: str, share: float) -> str:
    pairs = zip(bytes.fromhex(colour[1:]), bytes.fromhex(other[1:]), strict=True)
    return "#" + bytes(round(own + (added - own) * share) for own, added in pairs).hex()


def _luminance(colour: str) -> float:
    parts = (each / 255 for each in bytes.fromhex(colour[1:]))
    red, green, blue = (v / 12.92 if v <= 0.04045 else ((v + 0.055) / 1.055) ** 2.4 for v in parts)
    return float(0.2126 * red + 0.7152 * green + 0.0722 * blue)


def _block(query: str, variables: dict[str, str]) -> str:
    lines = " ".join(f"--{name}: {value};" for name, value in variables.items())
    return f"@media {query} {{ :root {{ {lines} }} }}\n" if variables else ""
