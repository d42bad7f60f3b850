"""Validating against a RELAX NG schema that the operator names."""

from pathlib import Path

from lxml import etree

from catalogue.errors import CatalogueError
from catalogue.findings import Findings
from catalogue.localfiles import parse_file
from catalogue.xmlinput import Element


class Schema:
    def __init__(self, file: Path) -> None:
        if file.suffix.lower() == ".rnc":
            raise CatalogueError("this is the compact syntax: give the schema as XML (.rng)")
        root = parse_file(file)
        for link in root.iter("{*}include", "{*}externalRef"):
            if "://" in link.get("href", ""):
                raise CatalogueError(
                    f"{link.get('href')} is not fetched: save it beside the schema", link.sourceline
                )
        root.getroottree().docinfo.URL = file.resolve().as_uri()
        try:
            self._validator = etree.RelaxNG(root)
        except etree.RelaxNGParseError as error:
            raise CatalogueError(f"this is not a RELAX NG schema: {error}") from None

    def check(self, document: Element, file: object, findings: Findings) -> None:
        if not self._validator.validate(document):
            errors = [(each.line or None, each.message) for each in self._validator.error_log]
            for line, message in dict.fromkeys(errors or [(None, "not valid")]):
                findings.fault(file, line, f"schema: {message}")
