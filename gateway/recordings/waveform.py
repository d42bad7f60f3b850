"""A recording's waveform, as the path of an SVG that the page holds."""

import json
from collections.abc import Sequence
from typing import NamedTuple

from gateway.doors import context
from gateway.media import forms, store
from gateway.tree.store.nodes import NodeRow

BARS = 240
_HALF_HEIGHT = 48  # the picture runs from -50 to 50


class Waveform(NamedTuple):
    bars: int  # each is one unit wide
    path: str


def waveform_of(node: NodeRow) -> Waveform | None:
    archive = context.archive()
    with archive.read() as tx:
        conversion = store.of(tx, [node.id]).get(node.id)
    if conversion is None:
        return None
    try:
        stored = forms.file_of(archive, conversion, forms.Form.WAVEFORM).read_bytes()
        return drawn(json.loads(stored)["peaks"])
    except (OSError, ValueError):  # it is being made again
        return None


def drawn(peaks: Sequence[int]) -> Waveform | None:
    """The loudest bar fills the height, since field recordings are often quiet."""
    if not peaks:
        return None
    count, loudest, bars = min(BARS, len(peaks)), max(peaks) or 1, []
    for bar in range(count):
        own = peaks[bar * len(peaks) // count : (bar + 1) * len(peaks) // count]
        half = max(1, round(_HALF_HEIGHT * max(own) / loudest))
        bars.append(f"M{bar} -{half}h.7v{2 * half}h-.7z")
    return Waveform(count, "".join(bars))
