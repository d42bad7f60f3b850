"""damlr agreement, and the check of a layer's spelling that other commands share."""

from collections.abc import Mapping
from pathlib import Path

import click

from gateway.archive.actors import OPERATOR
from gateway.base.errors import InputError
from gateway.base.inputs import checked
from gateway.base.textfiles import read_text
from gateway.doors import commands as common
from gateway.rights import agreements, misspelt_layers

new_layer_option = click.option(
    "--new-layer", is_flag=True, help="Accept a layer that looks like a misspelling of another."
)


@click.group(cls=common.Group)
def agreement() -> None:
    """The texts that users accept: access, conduct, usage, and those of collections."""


@agreement.command("set")
@click.argument("name")
@click.argument("file", type=common.FILE)
@click.option("--title", help="Default: the title that it has, else its name.")
@click.option("--at", metavar="PATH", help="Make it the code of conduct of this collection.")
@click.option("--minor", is_flag=True, help="Those who accepted the last version need not again.")
@common.encoding_option
def set_text(
    name: str, file: Path, title: str | None, at: str | None, minor: bool, encoding: str | None
) -> None:
    """Publish a text, or a new version of one, from a plain-text FILE."""
    content = read_text(file, 4 * agreements.MAX_TEXT, encoding)
    use = {"path": at or "/", "conduct": bool(at), "accept_again": not minor}
    new = checked(agreements.NewAgreement, {"name": name, "title": title, "text": content, **use})
    with common.writing() as tx:
        text = agreements.publish(tx, OPERATOR, new)
    common.say(f"{text.name} is at version {text.version}")


@agreement.command("list")
@common.json_option
def list_texts(as_json: bool) -> None:
    """List the texts."""
    with common.reading() as tx:
        common.print_list(
            agreements.visible_to(tx, OPERATOR),
            as_json,
            ["NAME", "VERSION", "BELONGS TO", "TITLE"],
            lambda text: [text.name, text.version, text.path, text.title],
        )


@agreement.command()
@click.argument("name")
@click.option("--version", type=click.IntRange(1, 10**9), help="Default: the latest.")
@common.json_option
def show(name: str, version: int | None, as_json: bool) -> None:
    """Print a text."""
    with common.reading() as tx:
        text = agreements.find(tx, name, version)
    if as_json:
        common.print_json(text)
        return
    for line in text.text.split("\n"):
        common.say(line)


def refuse_misspelt_layers(named: Mapping[str, str]) -> None:
    """`named` has each layer under the place where it was written, such as "--layer"."""
    with common.reading() as tx:
        meant = misspelt_layers.probably_meant(tx, set(named.values()))
    if meant:
        raise InputError.listing(
            "nothing has changed. Correct the spelling, or give --new-layer if it is right:",
            [
                f"{place}: there is no layer {layer}. Did you mean {meant[layer]}?"
                for place, layer in named.items()
                if layer in meant
            ],
        )
