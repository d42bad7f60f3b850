"""The process that applies schemas. It reads a request from each line, and answers on one."""

import json
import os
import re
import resource
import signal
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any

from lxml import etree

from catalogue.errors import CatalogueError
from catalogue.findings import MAX_FINDINGS
from catalogue.localfiles import parse_file
from catalogue.validation.schema_files import MAIN, RELAX_NG, XSD, Language, load_dtd
from catalogue.validation.schematron import Schematron, Violation
from catalogue.xmlinput import Element, children, local_name

MAX_MEMORY = 2 * 1024**3
MAX_MESSAGE = 500

_NAMESPACE = re.compile(r"\{[a-z]+:[^{}\s]*\}")


class Grammar:
    """An XSD, a DTD or a RELAX NG schema."""

    def __init__(self, language: Language, files: Mapping[str, str]) -> None:
        self._validator: etree.DTD | etree.XMLSchema | etree.RelaxNG
        if language is Language.DTD:
            self._validator = load_dtd(files[MAIN], files.__getitem__)
            self._roots = {each.name for each in self._validator.elements()}
            return
        with tempfile.TemporaryDirectory() as folder:
            for name, text in files.items():
                Path(folder, name).write_text(text, encoding="utf-8")
            kind = etree.XMLSchema if language is Language.XSD else etree.RelaxNG
            try:
                self._validator = kind(file=os.path.join(folder, MAIN))
            except etree.LxmlError as error:
                problem = str(error).replace(folder, "")
                raise CatalogueError(f"this is not a valid {language} schema: {problem}") from None
        self._roots = {name for text in files.values() for name in _declared(text)}

    def is_about(self, root: Element) -> bool:
        return local_name(root) in self._roots

    def violations(self, root: Element) -> Iterator[Violation]:
        try:
            if self._validator.validate(root):
                return
        except etree.LxmlError as error:
            yield Violation(root.sourceline, f"it cannot be validated: {error}")
            return
        for each in self._validator.error_log:
            line = each.line if each.line > 0 else root.sourceline
            # Namespaces make a message unreadable, unless they are what is wrong.
            is_about_root = "validation root" in each.message
            yield Violation(
                line, each.message if is_about_root else _NAMESPACE.sub("", each.message)
            )
        if not len(self._validator.error_log):
            yield Violation(root.sourceline, "not valid")


def _declared(text: str) -> Iterator[str]:
    root = etree.fromstring(text)
    for each in (*root.iterchildren(f"{{{XSD}}}element"), *root.iter(f"{{{RELAX_NG}}}element")):
        name = each.get("name") or each.findtext(f"{{{RELAX_NG}}}name") or ""
        yield name.strip().rpartition(":")[2]


def _apply(schema: Grammar | Schematron, file: str, always: bool) -> list[Violation] | None:
    """None if the schema is about another kind of document."""
    root = parse_file(Path(file))
    subjects = [root]
    if not schema.is_about(root):
        # The records in OAI-PMH's envelopes.
        wrapped = (each for holder in root.iter("{*}metadata") for each in children(holder))
        subjects = list(filter(schema.is_about, wrapped)) or [root] * always
    found = dict.fromkeys(each for subject in subjects for each in schema.violations(subject))
    # Faults first, so that the limit never leaves only warnings.
    kept = islice(sorted(found, key=lambda e: (not e.is_fault, e.line or 0)), MAX_FINDINGS)
    return [e._replace(message=e.message[:MAX_MESSAGE]) for e in kept] if subjects else None


def _answer(request: dict[str, Any], schemas: dict[int, Grammar | Schematron]) -> object:
    if "files" not in request:
        return _apply(schemas[request["key"]], request["file"], request["always"])
    language, files = Language(request["language"]), request["files"]
    is_rules = language is Language.SCHEMATRON
    schemas[request["key"]] = Schematron(files) if is_rules else Grammar(language, files)
    return None


def main() -> None:
    with suppress(ValueError, OSError):  # a lower limit is in force, or the system has none
        resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY, MAX_MEMORY))
    schemas: dict[int, Grammar | Schematron] = {}
    for request in map(json.loads, sys.stdin):
        # The signal ends the process even inside libxml2, and even if its parent has gone.
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.setitimer(signal.ITIMER_REAL, request["seconds"])
        try:
            reply = {"result": _answer(request, schemas)}
        except CatalogueError as error:
            reply = {"error": str(error)}
        except (MemoryError, RecursionError):
            reply = {"error": "it needs more memory than is allowed"}
        signal.setitimer(signal.ITIMER_REAL, 0)
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    main()
