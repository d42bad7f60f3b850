"""The files of a proposal."""

import json
import os
import shlex
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from gateway.base.errors import InputError
from gateway.base.logs import printable
from gateway.moving_in.proposing import Proposal

REPORT, SETTINGS, SETUP = "report.txt", "settings.toml", "setup.sh"
RIGHTS, FILES = "rights.toml", "files.txt"

_SHOWN_FILES = 10
_KEY_FILES = ("saml.pem", "saml-previous.pem")
_DIFFERENCES = """\
Where damlr differs
  - The catalogue shows the names of all files to everybody. Add `hidden = true` to a path in
    rights.toml to show it only to those whom it admits.
  - The level `registered` admits whoever can sign in, also through an IdP that is added later.
  - Names and attribute values are compared without case.
  - A file that is added later takes its folder's rights, whatever its name."""


def require_unused(folder: Path) -> None:
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} exists already: name a new folder with --out")


def write(proposal: Proposal, folder: Path) -> None:
    """All of the files, or none. Only their owner can read them, since they name people."""
    contents = {
        REPORT: _report(proposal),
        SETTINGS: _settings(proposal),
        SETUP: _setup(proposal),
        RIGHTS: _rights(proposal),
        FILES: iter(proposal.files),
    }
    try:
        with tempfile.TemporaryDirectory(dir=folder.absolute().parent) as scratch:
            (draft := Path(scratch, "proposal")).mkdir(0o700)
            for name, lines in contents.items():
                with (draft / name).open("w", encoding="utf-8", errors="surrogateescape") as file:
                    file.writelines(f"{line}\n" for line in lines)
            os.rename(draft, folder)
    except OSError as error:
        raise InputError(f"cannot write {folder}: {error.strerror}") from None


def _report(proposal: Proposal) -> Iterator[str]:
    yield f"Not understood: {len(proposal.doubts)}"
    for doubt, files in proposal.doubts.items():
        yield printable(f"  {doubt.place}: {doubt.text}")
        yield f"    Files that stay restricted: {len(files):,}"
        yield from (f"      {each}" for each in files[:_SHOWN_FILES])
        yield from ["      …"] * (len(files) > _SHOWN_FILES)
    yield f"\nNotes: {len(proposal.notes)}"
    yield from (printable(f"  {each.place}: {each.text}") for each in proposal.notes)
    yield f"\n{_DIFFERENCES}"


def _settings(proposal: Proposal) -> Iterator[str]:
    yield "# Add this to damlr.toml."
    for table, values in proposal.settings.items():
        yield f"\n[{table}]"
        for key, value in values.items():
            yield f"{_toml(key) if '.' in key else key} = {_toml(value)}"


def _setup(proposal: Proposal) -> Iterator[str]:
    yield "# Copies Shibboleth's keys, trusts its IdPs, and imports the files. It opens nothing."
    yield 'set -eu\numask 077\n: "${DAMLR_HOME:?must name the folder of the archive}"\n'
    for pair, name in zip(proposal.key_pairs, _KEY_FILES, strict=False):
        yield f'pem=$(awk 1 {shlex.join(pair)})\necho "$pem" > "$DAMLR_HOME/keys/{name}"'
    yield ""
    for each in proposal.sources:
        words = ["--id", each.federation_id, *each.options, "--", each.location]
        yield f"damlr idp add {shlex.join(words)}"
    for path, folder in proposal.imports.items():
        yield f"damlr import {shlex.join([folder, '--at', path, '--format', 'files'])}"
    yield "echo 'Next, run `damlr move-in apply`. It releases what is held only for an .htaccess.'"


def _rights(proposal: Proposal) -> Iterator[str]:
    yield "# `damlr move-in apply` sets these. Each path here ignores the grants above it."
    yield "\n[idps]"
    yield from (f"{each.federation_id} = {_toml(each.location)}" for each in proposal.sources)
    yield "\n[groups]"
    yield from (f"{_toml(name)} = {_list(members)}" for name, members in proposal.groups.items())
    for path, rights in proposal.nodes.items():
        origin = proposal.origins[path]
        yield f"\n[paths.{_toml(path)}]" + (printable(f"  # {origin}") if origin else "")
        yield f"level = {_toml(rights.level)}"
        if rights.rules:
            yield f"rules = {_list(rights.rules)}"


def _list(items: Sequence[str]) -> str:
    if len(items) < 2:
        return _toml(items)
    return "[\n" + "".join(f"    {_toml(each)},\n" for each in items) + "]"


def _toml(value: object) -> str:
    """JSON's texts, numbers, flags and lists are TOML's too."""
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
