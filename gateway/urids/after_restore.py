"""After a restore, making sure that no number which partners have already seen is used again."""

from gateway.archive import Archive
from gateway.archive.actors import OPERATOR, record
from gateway.archive.store import ids_after_restore
from gateway.audit.hash_chain import RESTORED
from gateway.rights.store import links
from gateway.sharing import invitations
from gateway.urids import eras, publisher
from policies.paths import ROOT


def start_afresh(archive: Archive, backup_made_at: str | None = None) -> None:
    """For a database that has been put back to an earlier state, by whatever means."""
    with archive.write() as tx:
        ids_after_restore.skip_numbers(tx)
        record(tx, OPERATOR, RESTORED, ROOT, backup_made_at=backup_made_at)
        invitations.void_after_restore(tx)
        links.pause_all(tx)  # any of them may have been revoked since
        publisher.start_afresh(tx)
    while eras.announce_records(archive):
        pass
