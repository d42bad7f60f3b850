"""A monthly mail to each manager who asks for it, on the use of their collections."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import islice
from urllib.parse import urlencode

from gateway.archive import Archive, trusted_time
from gateway.archive.actors import Account, Actor, record
from gateway.audit import ingesting, usage
from gateway.base.errors import ConflictError
from gateway.base.i18n import Phrase, _
from gateway.database import Transaction
from gateway.mail import sending as mail
from gateway.reports import naming, readers, store
from gateway.requests.mails import quoted
from gateway.requests.store import requests
from gateway.rights.powers import actor_for

MOST_USED = 10
MOST_NAMED = 50
MAX_PURPOSE = 300


@dataclass(frozen=True)
class Subscription:
    on: bool
    email: str | None


def subscription_of(tx: Transaction, account: Account) -> Subscription:
    return Subscription(store.next_month_of(tx, account.id) is not None, account.mail_address)


def subscribe(tx: Transaction, actor: Actor, account: Account, on: bool) -> Subscription:
    """The first digest is of the present month."""
    if on and not actor_for(tx, account.id).subtrees:
        raise ConflictError(_("%(user_id)s manages no collection", user_id=account.user_id))
    if on and not account.mail_address:
        raise ConflictError(_("There is no e-mail address to send it to: the sign-in gave none."))
    if on != subscription_of(tx, account).on:
        store.set_next_month(tx, account.id, tx.today.replace(day=1) if on else None)
        record(tx, actor, "digest-on" if on else "digest-off", user=account.user_id)
    return subscription_of(tx, account)


def erase(tx: Transaction, account: Account) -> None:
    store.set_next_month(tx, account.id, None)


def send_digests(archive: Archive) -> None:
    """Each covers what its reader manages now. Only the latest month is sent after a pause."""
    with archive.read() as tx:
        this_month = trusted_time.trusted(tx).date().replace(day=1)
        last_day = this_month - timedelta(days=1)
        month = usage.Period(since=last_day.replace(day=1), until=last_day)
        due = store.due(tx, last_day)
    if due:
        ingesting.ingest(archive)
    for account_id in due:
        with archive.read() as tx:
            actor = actor_for(tx, account_id)
            with tx.languages.speaking(actor.require_account().language):
                paragraphs = list(_paragraphs(tx, actor, month)) if actor.subtrees else []
        with archive.write() as tx:
            is_due = (store.next_month_of(tx, account_id) or date.max) <= last_day
            if is_due and actor_for(tx, account_id) == actor:  # otherwise, the next run looks again
                store.set_next_month(tx, account_id, this_month)
                if paragraphs and (to := actor.require_account().recipient):
                    name = f"{last_day:%Y-%m}"
                    subject = Phrase("The use of your collections in %(month)s", month=name)
                    mail.write(tx, to, subject, *paragraphs)


def _paragraphs(tx: Transaction, actor: Actor, month: usage.Period) -> Iterator[str]:
    summary = usage.summary(tx, actor, month)
    yield _(
        "Uses of your collections from %(since)s to %(until)s: %(uses)s. "
        "One reader who opens one resource counts once a day."
    ) % {"since": month.since, "until": month.until, "uses": f"{summary.total:,}"}
    if summary.most_used:
        lines = (f"- {path}: {uses:,}" for path, uses in summary.most_used[:MOST_USED])
        yield "\n".join([_("The most used:"), *lines])
    if naming.current(tx).on:
        named = list(islice(readers.named_readers(tx, actor, month), MOST_NAMED + 1))
        yield from map(_about, named[:MOST_NAMED])
        if named[MOST_NAMED:]:
            yield (
                _("These are the first %d readers. The usage page leads to the others.")
                % MOST_NAMED
            )
    if waiting := requests.search(tx, subtrees=actor.subtrees, states=requests.OPEN_STATES):
        values = {"count": len(waiting), "link": tx.settings.link("/manage/")}
        yield _("Open requests: %(count)d. They are at %(link)s") % values
    query = urlencode({"since": month.since, "until": month.until})
    yield _("All the figures: %s") % tx.settings.link(f"/manage/usage?{query}")
    yield _("To stop this mail: %s") % tx.settings.link("/manage/usage/digest")


def _about(reader: readers.NamedReader) -> str:
    who = " ".join(", ".join([reader.name, *reader.affiliation]).split())
    values = {"who": who, "user": reader.user_id, "uses": f"{reader.uses:,}"}
    heading = _("Used by %(who)s (%(user)s). Uses: %(uses)s.") % values
    purposes = [each[:MAX_PURPOSE] + "…" * (len(each) > MAX_PURPOSE) for each in reader.purposes]
    if purposes:
        heading += " " + _("Their purpose:")
    return "\n".join([heading, *map(quoted, purposes)])
