"""How long the `damlr` command takes to start, beside the imports that it cannot do without."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.table import heading, ratio_at_most, row

ROUNDS = 20
FILES = 10
DAMLR = ["-m", "gateway"]
# Pydantic loads most of itself only when the first model is defined. The garbage collector
# is paused, as `damlr` pauses it.
LIBRARIES = """
import gc; gc.disable()
import click, pydantic, sqlalchemy.dialects.sqlite, sqlite3, tomllib
class Settings(pydantic.BaseModel):
    id: str = pydantic.Field("")
gc.freeze()
"""


def main():
    with tempfile.TemporaryDirectory() as folder:
        files = Path(folder, "files")
        files.mkdir()
        for number in range(FILES):
            (files / f"{number}.txt").write_text(str(number))
        variables = os.environ | {"DAMLR_HOME": f"{folder}/archive"}
        variables.pop("PYTHONDONTWRITEBYTECODE", None)

        def seconds(*words):
            start = time.perf_counter()
            command = [sys.executable, *words]
            subprocess.run(command, env=variables, check=True, stdout=subprocess.DEVNULL)
            return time.perf_counter() - start

        def fastest(*commands):
            """In milliseconds. They take turns, so that a slow spell falls on both."""
            rounds = [[seconds(*words) for words in commands] for _ in range(ROUNDS)]
            return [1000 * min(times) for times in zip(*rounds, strict=True)]

        seconds(*DAMLR, "init", "--id", "INL_LA", "--url", "http://127.0.0.1:8000")
        seconds(*DAMLR, "import", files, "--at", "/corpus")
        heading("starting a command", "only importing its libraries")
        times = fastest([*DAMLR, "--help"], ["-c", "import click"])
        row("`damlr --help`, beside Click", "ms", *times, ratio_at_most(3))
        times = fastest([*DAMLR, "ls", "/corpus"], ["-c", LIBRARIES])
        row("`damlr ls`, beside Click, pydantic and SQLAlchemy", "ms", *times)
