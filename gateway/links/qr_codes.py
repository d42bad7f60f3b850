"""A link as a QR code."""

from pathlib import Path

import segno

from gateway.base.errors import InputError

KINDS = (".png", ".svg", ".pdf")


def as_svg(url: str) -> str:
    """An `<svg>` element with no size of its own."""
    return str(_code(url).svg_inline(omitsize=True, light="#fff"))


def save(url: str, file: Path) -> None:
    """It never overwrites: the file there may be the only copy of another link."""
    if file.suffix.lower() not in KINDS:
        raise InputError(f"{file}: the name of a QR code must end in one of {', '.join(KINDS)}")
    try:
        file.touch(0o600, exist_ok=False)
        _code(url).save(str(file), scale=8)
    except OSError as error:
        raise InputError(f"{file}: {error.strerror}") from None


def _code(url: str) -> segno.QRCode:
    return segno.make_qr(url, error="q")  # it still scans with a quarter of the paper spoilt
