"""What both sides of OAI-PMH agree on."""

import re
from datetime import UTC, datetime

OAI = "http://www.openarchives.org/OAI/2.0/"
SCHEMA = f"{OAI}OAI-PMH.xsd"
SECONDS = "YYYY-MM-DDThh:mm:ssZ"

_DATESTAMP = re.compile(r"\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\dZ)?", re.ASCII)


def format_datestamp(time: datetime) -> str:
    return time.astimezone(UTC).replace(tzinfo=None).isoformat(timespec="seconds") + "Z"


def parse_datestamp(text: str) -> datetime | None:
    """A day stands for its first second."""
    try:
        if _DATESTAMP.fullmatch(text):
            return datetime.fromisoformat(text).replace(tzinfo=UTC)
    except ValueError:
        pass
    return None
