"""Reading a whole branch from a directory that gives only so many entries for one search.

OpenLDAP's stock limit of 500 counts all the pages of a search together. A search that hits it is
therefore split by how the entries' names begin, until each part fits.
"""

from collections.abc import Iterator, Sequence

from ldap3.utils.conv import escape_filter_chars

from idp_bridge.directory import connection as connections
from idp_bridge.directory.connection import Connection, Entry
from idp_bridge.directory.errors import DirectoryUnavailableError, SizeLimitError

MAX_PREFIX = 64


def search_all(
    connection: Connection, base: str, query: str, key: str, attributes: Sequence[str]
) -> Iterator[Entry]:
    """Each match that has the attribute `key`, once. `attributes` must include `key`."""
    confirmed: dict[str, bool] = {}  # for each DN, whether it came in a part that was complete

    def beginning_with(prefix: str) -> Iterator[Entry]:
        done: set[str] = set()
        while True:
            # What is left is asked for as the opposite of the rest, so no name falls in between.
            others = "".join(f"(!{_begins(key, each)})" for each in sorted(done))
            found, longer = [], set()
            try:
                part = f"(&{query}{_begins(key, prefix)}{others})"
                for entry in connection.search(base, part, attributes):
                    found.append(entry.dn)
                    longer |= _one_letter_more(prefix, entry.values(key))
                    if entry.dn not in confirmed:
                        confirmed[entry.dn] = False
                        yield entry
            except SizeLimitError:
                if longer <= done or len(prefix) == MAX_PREFIX:
                    raise
            else:
                confirmed.update(dict.fromkeys(found, True))
                return
            for each in sorted(longer - done):
                yield from beginning_with(each)
                if len(confirmed) > connections.MAX_ENTRIES:
                    most = f"{connections.MAX_ENTRIES:,}"
                    raise DirectoryUnavailableError(f"{base} has more than {most} entries")
            done |= longer

    yield from beginning_with("")
    # A directory that cannot match the start of this attribute answers every part with nothing.
    if not all(confirmed.values()):
        raise connection.over_the_limit(base)


def _begins(key: str, prefix: str) -> str:
    return f"({key}={escape_filter_chars(prefix)}*)"


def _one_letter_more(prefix: str, names: Sequence[str]) -> set[str]:
    lowered = (each.lower() for each in names)
    return {
        each[: len(prefix) + 1] for each in lowered if each.startswith(prefix) and each != prefix
    }
