"""Running `converter.py` on one file, under limits of time and memory."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple

from gateway.base.disk import NoRoomError
from gateway.base.settings.media import MediaSettings

SPARE_BYTES = 500_000_000  # of the disk, which the database may share

_CONVERTER = Path(__file__).with_name("converter.py")
_PASSED_ON = ("PYTHONPATH", "PYTHONUSERBASE", "LD_LIBRARY_PATH")  # no secret reaches the child
_SIGNATURES = re.compile(
    rb"""RIF[FX] | RF64 | BW64 | riff | FORM | fLaC | OggS | ID3 | \0*\xff[\xe0-\xff] | NIST_1A
    | \.snd | caff | \#!AMR | wvpk | FLV | .{4}(ftyp|moov|mdat|wide|free|skip|pnot|jP\ \ )
    | \x1a\x45\xdf\xa3 | \0\0\x01[\xb3\xba] | G.{187}G | .{4}G.{191}G | \x30\x26\xb2\x75
    | \x06\x0e\x2b\x34 | \x1f\x07\0 | \xff\xd8\xff | \xff\x4f\xff | \x89PNG | GIF8 | BM
    | II\*\0 | MM\0\*""",
    re.VERBOSE | re.DOTALL,
)


class Result(NamedTuple):
    """With a `problem`, `forms` has those that were finished before it."""

    forms: list[str]
    facts: dict[str, Any]  # duration, width and height
    problem: str | None


def is_known_format(descriptor: int) -> bool:
    """By the first bytes, so that no process is started for a file that cannot be media."""
    return _SIGNATURES.match(os.pread(descriptor, 4096, 0)) is not None


def convert(descriptor: int, outputs: Mapping[str, Path], limits: MediaSettings) -> Result:
    """`outputs` names a new file for each form, all in one folder. Those not made are removed."""
    folder = next(iter(outputs.values())).parent
    folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    folder.mkdir(mode=0o700, exist_ok=True)
    if (room := shutil.disk_usage(folder).free - SPARE_BYTES) <= 0:
        raise NoRoomError(folder)
    result = Result([], {}, None)
    try:
        with ExitStack() as stack:
            opened = {}
            for form, file in outputs.items():
                opened[form] = os.open(file, os.O_RDWR | os.O_CREAT | os.O_EXCL, 0o600)
                stack.callback(os.close, opened[form])
            result = _run(descriptor, opened, limits, room // 2)
            for form in result.forms:
                os.fsync(opened[form])
    finally:
        for form in outputs.keys() - result.forms:
            outputs[form].unlink(missing_ok=True)
    return result


def _run(descriptor: int, outputs: dict[str, int], limits: MediaSettings, room: int) -> Result:
    seconds = limits.time_limit_seconds
    memory = limits.memory_limit_mb * 2**20
    task = {"outputs": outputs, "seconds": seconds, "memory": memory, "room": room}
    too_slow = f"it took more than {seconds:g} seconds (media.time_limit_seconds)"
    try:
        done = subprocess.run(
            [sys.executable, "-P", _CONVERTER, json.dumps(task)],
            stdin=descriptor,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            pass_fds=list(outputs.values()),
            env={name: os.environ[name] for name in _PASSED_ON if name in os.environ},
            cwd="/",
            timeout=seconds,
        )
    except subprocess.TimeoutExpired as error:
        return _result(error.stdout or b"", outputs, too_slow)
    if done.returncode == -signal.SIGALRM:
        return _result(done.stdout, outputs, too_slow)
    crashed = f"the converter ended with status {done.returncode}; see media.memory_limit_mb"
    return _result(done.stdout, outputs, crashed if done.returncode else None)


def _result(report: bytes, outputs: Mapping[str, int], problem: str | None) -> Result:
    """The child writes one line of JSON after each step."""
    said: dict[str, Any] = {}
    for line in report.split(b"\n")[:-1]:
        said |= json.loads(line)
    facts = {name: value for name, value in said.items() if name in ("duration", "width", "height")}
    return Result([form for form in outputs if said.get(form)], facts, said.get("problem", problem))
