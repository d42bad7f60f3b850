"""What the views of one running reader share."""

from typing import NamedTuple

from flask import current_app, session

from reader.archives import Archives
from reader.errors import NotConnectedError
from reader.library import Library
from reader.oauth import Connection, Connections, OAuthClient

CONNECTION = "connection"


class Shared(NamedTuple):
    oauth: OAuthClient
    connections: Connections
    library: Library


def shared() -> Shared:
    found: Shared = current_app.extensions["reader"]
    return found


def connection() -> Connection | None:
    return shared().connections.get(session.get(CONNECTION, ""))


def archives() -> Archives:
    held = connection()
    if held is None:
        raise NotConnectedError
    return Archives(shared().oauth, held)
