"""damlr split, which needs no archive."""

import hashlib
import os
from pathlib import Path

import click

from catalogue import CatalogueError
from catalogue.findings import Findings, Severity
from catalogue.localfiles import parse_file
from catalogue.staging.splitting import Plan
from catalogue.staging.texts import is_layer_name
from catalogue.xmloutput import serialize
from gateway.base.errors import InputError
from gateway.doors import commands as common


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
