"""The `damlr-reader` command."""

import os
import socket
from functools import partial
from pathlib import Path
from urllib.parse import urlsplit

import click
from granian import Granian
from granian.constants import Interfaces
from granian.log import LogLevels

from reader.application import create_app
from reader.settings import Settings

THREADS = 16


@click.command()
@click.option("--archive", required=True, metavar="URL", help="Where the reader is registered.")
@click.option("--url", default="http://127.0.0.1:8100", show_default=True, help="Its own address.")
@click.option("--client-id", default="reader", show_default=True)
@click.option(
    "--secret-file",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="Holds the client secret. Default: DAMLR_READER_SECRET.",
)
@click.option("--bind", metavar="HOST:PORT", help="Default: the address in --url, if that is http.")
def main(
    archive: str, url: str, client_id: str, secret_file: Path | None, bind: str | None
) -> None:
    """Read and search the texts in a user's basket, with their recordings."""
    try:
        secret = os.environ.get("DAMLR_READER_SECRET", "")
        secret = secret_file.read_text("utf-8-sig") if secret_file else secret
        settings = Settings(archive, url, client_id, secret.strip())
        if not settings.client_secret:
            raise ValueError("give the client secret, in --secret-file or DAMLR_READER_SECRET")
        if not bind and url.startswith("https:"):
            raise ValueError("give --bind HOST:PORT, for the proxy that ends TLS")
        address = urlsplit(f"//{bind}" if bind else url)
        host, port = socket.gethostbyname(address.hostname or ""), address.port or 80
        socket.create_server((host, port)).close()
    except (ValueError, OSError) as error:
        raise click.UsageError(str(error)) from None
    click.echo(f"The reader is at {settings.url}/; its redirect URI is {settings.redirect_uri}")
    serve(settings, host, port)


def serve(settings: Settings, host: str, port: int) -> None:
    """One process, because it alone holds the users' tokens."""
    server = Granian(
        "reader",
        address=host,
        port=port,
        interface=Interfaces.WSGI,
        workers=1,
        blocking_threads=THREADS,
        workers_kill_timeout=2,
        log_level=LogLevels.error,  # it warns of threads, but ours mostly wait for archives
    )
    server.serve(target_loader=partial(create_app, settings), wrap_loader=False)
