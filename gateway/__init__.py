"""The damlr gateway. `create_app` gives the WSGI application; `damlr serve` is faster."""

from os import PathLike
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from flask import Flask

__all__ = ["create_app"]


def create_app(home: str | PathLike[str] | None = None) -> "Flask":
    """For the archive in `home`; by default DAMLR_HOME, or else the current folder."""
    # Imported here so that a command does not load the whole application.
    from gateway.app.web import open_app

    return open_app(home)
