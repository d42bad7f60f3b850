"""damlr check and damlr split. Neither needs an archive."""

import hashlib
import os
from pathlib import Path

import click

from catalogue import CatalogueError, checking, dtabf
from catalogue.findings import Findings, Severity
from catalogue.localfiles import parse_file
from catalogue.relaxng import Schema
from catalogue.staging.splitting import Plan
from catalogue.staging.texts import is_layer_name
from catalogue.xmloutput import serialize
from gateway.base.errors import InputError
from gateway.doors import commands as common


@click.command(cls=common.Command)
@click.argument("source", metavar="FOLDER|FILE", type=click.Path(exists=True, path_type=Path))
@click.option("--schema", type=common.FILE, help="A RELAX NG file to validate TEI against.")
@click.option("--strict", is_flag=True, help="Fail on warnings too.")
@common.json_option
def check(source: Path, schema: Path | None, strict: bool, as_json: bool) -> None:
    """Check a staging area, TEI texts or metadata, and import nothing."""
    try:
        grammar = Schema(schema) if schema else None
    except CatalogueError as error:
        raise InputError(error.located(str(schema))) from None
    findings = Findings()
    checked = checking.check(source, findings, grammar)
    if not checked and not findings.faults:
        raise InputError(
            f"{source} holds no staging area, TEI, <CorpusMetadata>, IMDI, CMDI or OLAC"
        )
    has_tei = any(each.levels for each in checked)
    if schema and not has_tei and not findings.faults:
        raise InputError(f"--schema is for TEI documents, and {source} has none")
    passed = not findings.faults and not (strict and findings.warnings)
    notes = [dtabf.DISCLAIMER] * has_tei
    if as_json:
        counts = {"faults": findings.faults, "warnings": findings.warnings}
        listed = {"checked": checked, "findings": findings.listed, "notes": notes}
        common.print_json({"passed": passed, **counts, **listed})
    else:
        _print(checked, findings, notes)
    if not passed:
        raise SystemExit(1)


def _print(checked: list[checking.Checked], findings: Findings, notes: list[str]) -> None:
    for each in checked:
        common.say(f"{each.file}: {each.format}, {common.counted(each.resources, 'resource')}")
        for level, used in each.levels.items():
            listed = ", ".join(f"{name} ({count})" for name, count in used.items())
            common.say(f"  level {level}: {listed or 'none'}")
    for finding in findings.listed:
        common.say(f"{finding.severity.title()}: {finding}")
    if unlisted := findings.faults + findings.warnings - len(findings.listed):
        common.say(f"and {unlisted} more")
    for note in notes:
        common.say(note)
    faults = common.counted(findings.faults, "fault")
    common.say(f"{faults}, {common.counted(findings.warnings, 'warning')}")


@click.command(cls=common.Command)
@click.argument("file", type=common.FILE)
@click.option(
    "--layer",
    "layers",
    multiple=True,
    required=True,
    metavar="NAME=ELEMENT,…",
    help="A layer and its elements. ELEMENT@ATTRIBUTE takes one attribute.",
)
@click.option("--drop", multiple=True, metavar="ELEMENT,…", help="Lose the tags, keep the text.")
@click.option("--omit", multiple=True, metavar="ELEMENT,…", help="Lose the tags and their text.")
@click.option(
    "--out",
    required=True,
    metavar="FOLDER",
    type=click.Path(file_okay=False, path_type=Path),
    help="Where to write. No file is overwritten.",
)
@common.dry_run_option
@common.json_option
def split(
    file: Path,
    layers: tuple[str, ...],
    drop: tuple[str, ...],
    omit: tuple[str, ...],
    out: Path,
    dry_run: bool,
    as_json: bool,
) -> None:
    """Split inline-annotated XML into its primary data and a file for each layer."""
    plan = Plan(_layers(layers), _names(",".join(drop)), _names(",".join(omit)))
    try:
        root = parse_file(file)
    except CatalogueError as error:
        raise InputError(error.located(str(file))) from None
    findings = Findings()
    plan.check(root, file, findings)
    if findings.faults:
        raise InputError.listing("Nothing was written:", findings.of(Severity.FAULT))
    contents = {out / "PrimaryData.txt": plan.primary(root).encode()}
    for name in plan.layers:
        contents[out / f"Annotation-{name}.xml"] = serialize(plan.layer(root, name))
    if existing := [f"{each} exists" for each in contents if os.path.lexists(each)]:
        raise InputError.listing("Nothing was written:", existing)
    if not dry_run:
        _write_all(out, contents)
    written = [
        {"file": str(each), "checksum": f"sha256:{hashlib.sha256(content).hexdigest()}"}
        for each, content in contents.items()
    ]
    common.print_list(written, as_json, ["file", "checksum"], lambda row: list(row.values()))


def _layers(given: tuple[str, ...]) -> dict[str, list[str]]:
    layers: dict[str, list[str]] = {}
    for name, _, members in (each.partition("=") for each in given):
        if not _names(members):
            raise InputError("write --layer like syntax=s,np or pos=w@pos")
        if not is_layer_name(name):
            raise InputError(f"{name!r} cannot name a layer: use letters, digits and _ . + -")
        if name.lower() in map(str.lower, layers):
            raise InputError(f"the layer {name} is given twice")
        layers[name] = _names(members)
    return layers


def _names(listed: str) -> list[str]:
    return listed.replace(",", " ").split()


def _write_all(folder: Path, contents: dict[Path, bytes]) -> None:
    begun = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for file, content in contents.items():
            with file.open("xb") as stream:
                begun.append(file)
                stream.write(content)
    except OSError as error:
        for file in begun:
            file.unlink()
        raise InputError(f"Nothing was written: {folder}: {error.strerror}") from None
