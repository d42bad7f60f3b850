"""The demo's open recording, with a description and a glossed transcript of timed words."""

import shutil
from pathlib import Path

from gateway.archive import Archive
from gateway.archive.actors import OPERATOR
from gateway.base import routes
from gateway.base.errors import UnavailableError
from gateway.demo.holdings import STORIES
from gateway.demo.sound import hummed
from gateway.importing.metadata import Options, import_metadata
from gateway.managing import changes
from gateway.media import forms, making
from policies import Level

TOP = "/velari/tales"
RECORDING = f"{TOP}/moon/the-moon.wav"

_TITLE = "The moon in the water"
_ABOUT = "A tale in a made-up language, hummed by a program. Click a sentence or a word to hear it."


def stock(archive: Archive, storage: Path) -> list[str]:
    """Returns lines for the guide."""
    storage.mkdir()
    for name in ("the-moon.imdi", "the-moon.xml"):
        shutil.copy(STORIES / name, storage)
    (storage / "the-moon.wav").write_bytes(hummed(STORIES / "the-moon.xml", seconds=28))
    if faults := import_metadata(archive, OPERATOR, str(storage), TOP, Options()).faults:
        raise UnavailableError(f"a deposit of the demo failed: {faults[0]}")
    steps: list[changes.Change] = [
        changes.ConfigureNode(path=TOP, title="Tales", description="Anyone may listen and read."),
        changes.ConfigureNode(path=RECORDING, title=_TITLE, description=_ABOUT),
        changes.ConfigureNode(path=f"{TOP}/moon/the-moon.xml", title=f"{_TITLE} (transcript)"),
        changes.SetLevel(path=TOP, level=Level.OPEN),
    ]
    changes.carry_out(archive, OPERATOR, steps)
    page = archive.settings.link(routes.page_of(RECORDING))
    lines = ["", f"An open recording with its transcript: {page}"]
    if not forms.is_installed():
        return [*lines, f"  For its waveform, first run: {forms.INSTALL}"]
    making.make_all(archive, TOP)
    return lines
