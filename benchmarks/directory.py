"""How long a directory sync holds the database: python -m benchmarks.directory [PEOPLE]"""

import sys
import tempfile
import time
from contextlib import closing, contextmanager
from pathlib import Path

from benchmarks.table import at_most, heading, row
from gateway.accounts.store import accounts
from gateway.home_idp import directory_sync
from tests import databases
from tests.gateway.home_idp.visitors import directory_toml
from tests.peers import active_directory as scripted
from tests.site import Site

TEAMS = 20


def main(count=100_000):
    """Everybody is in two groups, and a tenth of them have accounts."""
    scripted.RANGE = 1500
    with (
        tempfile.TemporaryDirectory() as folder,
        scripted.active_directory(Path(folder)) as server,
    ):
        groups = {f"Team{n}": f"cn=team{n}" for n in range(TEAMS)} | {"Staff": "cn=staff"}
        toml = directory_toml(server.settings(groups=groups, timeout_seconds=60))
        with closing(Site(Path(folder), toml=toml)) as site:
            with site.archive.write() as tx:
                for number in range(0, count, 10):
                    accounts.create(tx, f"{site.id}:p{number}")
            heading(f"a directory sync of {count:,} people", "")
            for title, shift, control in [
                ("the first sync", 0, 512),
                ("all change teams, and every account is disabled", 1, 514),
            ]:
                people = [
                    server.put_person(f"p{n}", userAccountControl=512 if n % 10 else control)
                    for n in range(count)
                ]
                server.entries["cn=staff"] = {"member": people}
                for team in range(TEAMS):
                    members = people[(team + shift) % TEAMS :: TEAMS]
                    server.entries[f"cn=team{team}"] = {"member": members}
                whole, longest = _timed_sync(site.archive)
                row(title, "s", whole)
                row("its longest transaction", "s", longest, target=at_most(0.3))


def _timed_sync(archive):
    write, held = archive.write, []

    @contextmanager
    def timed(**options):
        with write(**options) as tx:
            began = time.perf_counter()
            yield tx
        held.append(time.perf_counter() - began)

    archive.write, start = timed, time.perf_counter()
    directory_sync.sync(archive)
    del archive.write
    return time.perf_counter() - start, max(held)


if __name__ == "__main__":
    with closing(databases.servers):
        main(*map(int, sys.argv[1:]))
