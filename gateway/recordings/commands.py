"""damlr tiers."""

from pathlib import Path

import click

import transcripts
from gateway.archive.actors import OPERATOR
from gateway.base.errors import InputError, NotFoundError
from gateway.base.textfiles import read_bytes
from gateway.doors import commands as common
from gateway.recordings import tier_roles
from gateway.tree import editing as tree
from transcripts import TierRole


@click.group(cls=common.Group)
def tiers() -> None:
    """Correct what the tiers of transcripts are shown as."""


@tiers.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--at", metavar="PATH", help="Apply the corrections that are in force at this node.")
@click.option("--encoding", help="The file's encoding, if it is not Unicode.")
@common.json_option
def show(file: Path, at: str | None, encoding: str | None, as_json: bool) -> None:
    """List the tiers of a transcript on this machine, with their roles."""
    roles = {}
    if at:
        with common.reading() as tx:
            roles = tier_roles.for_reading(tx, tree.find(tx, at).path)
    content = read_bytes(file, transcripts.MAX_BYTES)
    try:
        document = transcripts.read(content, str(file), encoding=encoding, roles=roles)
    except transcripts.TranscriptError as error:
        raise InputError(str(error)) from None
    found = [each._asdict() for each in document.tiers]
    common.print_list(
        found, as_json, ["TIER", "ROLE", "GUESSED", "SAMPLE"], lambda t: [*t.values()]
    )


@tiers.command("set")
@click.argument("path")
@click.argument("tier")
@click.argument("role", metavar="ROLE", type=click.Choice([each.value for each in TierRole]))
def set_role(path: str, tier: str, role: str) -> None:
    """Give TIER a role in all transcripts at and below PATH.

    TIER is a name, or a pattern with * and ?. ROLE is transcription, words, morphemes,
    translation, gloss, lemma, pos, note, label or hidden. A hidden tier is left off pages, but
    stays in the file.
    """
    with common.writing() as tx:
        tier_roles.correct(tx, OPERATOR, path, {tier: TierRole(role)})
    common.say("Saved.")


@tiers.command()
@click.argument("path")
@click.argument("tier")
def unset(path: str, tier: str) -> None:
    """Take back a correction that was made at PATH."""
    with common.writing() as tx:
        if not tier_roles.correct(tx, OPERATOR, path, {tier: None}):
            raise NotFoundError(f"{path} has no correction of its own for {tier!r}")
    common.say("Saved.")


@tiers.command("list")
@click.argument("path")
@common.json_option
def list_corrections(path: str, as_json: bool) -> None:
    """List the corrections in force at PATH. The first that matches a tier wins."""
    with common.reading() as tx:
        found = tier_roles.listed(tx, OPERATOR, path)
    common.print_list(
        found, as_json, ["TIER", "ROLE", "SET AT"], lambda c: [c.tier, c.role, c.path]
    )
