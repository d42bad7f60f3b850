"""Telling the operator that the directories are not being read.

Until a sync succeeds, somebody whom a directory has suspended keeps their sessions and tokens.
"""

from datetime import datetime, timedelta

from gateway.archive import Archive
from gateway.base.i18n import _
from gateway.database import Transaction, state
from gateway.mail import sending as mail

TELL_AFTER = timedelta(minutes=10)  # a directory that only restarts is not worth a message
TELL_AGAIN = timedelta(days=1)

_KEY = "home.sync_failure"


def failing_for(tx: Transaction) -> timedelta:
    """Zero if the last sync succeeded."""
    failure = state.get(tx, _KEY)
    return tx.now - datetime.fromisoformat(failure["since"]) if failure else timedelta()


def note_failure(archive: Archive, cause: str) -> None:
    with archive.write() as tx:
        first = {"since": tx.now.isoformat(), "tell_at": (tx.now + TELL_AFTER).isoformat()}
        failure = state.get(tx, _KEY) or first
        if tx.settings.contact and datetime.fromisoformat(failure["tell_at"]) <= tx.now:
            failure["tell_at"] = (tx.now + TELL_AGAIN).isoformat()
            since = f"{datetime.fromisoformat(failure['since']):%Y-%m-%d %H:%M} UTC"
            body = _(
                "%(url)s has not been able to read its LDAP directories since %(since)s:\n\n"
                "%(cause)s\n\n"
                "Until it can, suspensions, end dates and changes to groups in a directory do not "
                "reach the archive. Run `damlr home directory sync` to try again.\n"
            ) % {"url": tx.settings.url, "since": since, "cause": cause}
            mail.queue(tx, tx.settings.contact, _("The directories cannot be read"), body)
        state.store(tx, _KEY, failure)


def note_success(archive: Archive) -> None:
    with archive.read() as tx:
        if state.get(tx, _KEY) is None:
            return
    with archive.write() as tx:
        state.discard(tx, _KEY)
