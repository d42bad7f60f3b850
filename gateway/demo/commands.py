"""damlr demo."""

import click

from gateway.doors.commands import Command


@click.command(cls=Command)
@click.option(
    "--port",
    default=8000,
    type=click.IntRange(1, 65_530),
    show_default=True,
    help="The first port.",
)
def demo(port: int) -> None:
    """Run two sample archives on loopback, on this port and those that follow it."""
    from gateway.demo.running import run

    run(port, click.echo)
