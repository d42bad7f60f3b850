"""Making a new key on purpose."""

import click

from gateway.doors import commands as common
from gateway.keys import keyring


@click.command(cls=common.Command)
@click.argument("name", type=click.Choice(list(keyring.KEYS)))
def rekey(name: str) -> None:
    """Make a new key in place of one that is lost, or that you have moved away."""
    key = keyring.replace_lost(common.open_archive(), name)
    common.say(f"Made a new keys/{key.file}. Reload a running server; {key.aftermath}")


@click.command("make-keys", cls=common.Command)
def make_keys() -> None:
    """Make each key that is otherwise made at its first use. No key is ever replaced."""
    archive = common.open_archive()
    for name in keyring.KEYS:
        keyring.file_of(archive, name)
    common.say(f"{archive.keys} has every key, and can be copied to other hosts")
