"""What `damlr doctor` says of holds."""

from collections.abc import Iterator

from gateway.archive import Archive
from gateway.base.findings import Finding, Severity
from gateway.database import state
from gateway.holds.after_upgrade import SEARCH_DUE
from gateway.rights.store import holds
from policies.paths import ROOT


def held(archive: Archive) -> Iterator[Finding]:
    with archive.read() as tx:
        count, is_due = holds.count(tx, [ROOT]), state.get(tx, SEARCH_DUE)
        first = next((each.path for each in holds.within_any(tx, [ROOT])), None) if count else None
    if count:
        what = f"{first} is" if count == 1 else f"{first} and {count - 1:,} more are"
        text = f"{what} held, and closed until a manager has looked: see `damlr held list`"
        yield Finding(Severity.WARNING, "held files", text)
    else:
        yield Finding(Severity.OK, "held files", "none")
    if is_due:
        text = "an earlier release may have opened files by accident: run `damlr held find`"
        yield Finding(Severity.WARNING, "held files", text)


CHECKS = [held]
