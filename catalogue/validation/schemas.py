"""Applying schemas. That is done in another process, since only a process can be stopped."""

import json
import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from catalogue.errors import CatalogueError
from catalogue.findings import Findings
from catalogue.validation.schema_files import Schema

MAX_SECONDS = 120.0  # to load one schema, or to apply it to one document

_PACKAGES = str(Path(__file__).parent.parent.parent)


class Validator:
    """The process starts when it is first needed. Close the validator to end it."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[str] | None = None
        self._loaded: dict[Schema, int] = {}

    def load(self, schema: Schema) -> int:
        """Raises if the schema itself is at fault."""
        if schema not in self._loaded:
            key = len(self._loaded)
            self._ask(key=key, language=schema.language, files=schema.files)
            self._loaded[schema] = key
        return self._loaded[schema]

    def apply(
        self, schema: Schema, file: Path, label: object, findings: Findings, *, always: bool = False
    ) -> bool:
        """False if the schema is about another kind of document. `always` applies it anyway."""
        try:
            found = self._ask(key=self.load(schema), file=os.path.abspath(file), always=always)
        except CatalogueError as error:
            findings.fault(label, 1, f"{schema.name} could not be applied: {error}")
            return True
        for line, message, is_fault in found or ():
            report = findings.fault if is_fault else findings.warn
            report(label, line, f"schema: {message} ({schema.name})")
        return found is not None

    def close(self) -> None:
        if process := self._process:
            self._process, self._loaded = None, {}
            process.kill()
            with suppress(BrokenPipeError):
                process.communicate()

    def _ask(self, **request: Any) -> Any:
        process = self._process = self._process or _start()
        line = ""
        if process.stdin and process.stdout:
            with suppress(BrokenPipeError):
                print(
                    json.dumps(request | {"seconds": MAX_SECONDS}), file=process.stdin, flush=True
                )
                line = process.stdout.readline()
        if not line:
            is_late = process.wait() == -signal.SIGALRM
            self.close()
            raise CatalogueError(
                f"it takes more than {MAX_SECONDS:g} seconds" if is_late else "the validator failed"
            )
        reply = json.loads(line)
        if "error" in reply:
            raise CatalogueError(reply["error"])
        return reply["result"]


def _start() -> subprocess.Popen[str]:
    # -P keeps the working folder, which may be a stranger's deposit, out of the module path.
    command = [sys.executable, "-P", "-m", "catalogue.validation.worker"]
    path = os.pathsep.join(filter(None, [_PACKAGES, os.environ.get("PYTHONPATH")]))
    environment = os.environ | {"PYTHONPATH": path, "XML_CATALOG_FILES": ""}
    pipe = subprocess.PIPE
    return subprocess.Popen(
        command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, env=environment, text=True
    )
