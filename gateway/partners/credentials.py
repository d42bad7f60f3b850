"""The file with which we sign in at a Handle server."""

from pathlib import Path

from gateway.base.textfiles import read_text
from handles.credentials import Credentials, parse_credentials

MAX_CREDENTIALS_BYTES = 100_000


def read_credentials(file: Path) -> Credentials:
    return parse_credentials(read_text(file, MAX_CREDENTIALS_BYTES), file)
