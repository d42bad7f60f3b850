"""Mail before a person's grant or membership ends, and when it has."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from functools import partial

from gateway.accounts.sessions_and_tokens import digest_of
from gateway.accounts.store import accounts
from gateway.archive import Archive, trusted_time
from gateway.archive.actors import is_blocked
from gateway.archive.short_transactions import Step, in_short_transactions, until_done
from gateway.base import i18n
from gateway.base.i18n import Phrase, Words, _
from gateway.database import Transaction
from gateway.database.sql import batches
from gateway.mail import sending as mail
from gateway.requests import mails
from gateway.requests.store import requests as store
from gateway.rights.store import groups, rights
from gateway.rights.store.rights import StoredRule
from policies.decision import WEB_SERVICE
from policies.paths import is_within

NOTICE = timedelta(days=14)
LINES_PER_MAIL = 200


def send_reminders(archive: Archive) -> None:
    lines: dict[tuple[str, bool], dict[str, Phrase]] = defaultdict(dict)
    with archive.read() as tx:
        tx.now = now = trusted_time.trusted(tx)
        for key, what, last_day in _endings(tx):
            has_ended = last_day < tx.today
            with i18n.speaking(i18n.ENGLISH):
                mark = digest_of(f"{key} {what} {last_day} {has_ended}")
            if key.startswith("u:"):
                lines[key[2:], has_ended][mark] = Phrase(
                    "%(what)s: the last day is %(day)s", what=what, day=last_day
                )
        sent = store.sent_notices(tx, [mark for each in lines.values() for mark in each])
    steps: list[Step] = [
        partial(_remind, user_id, has_ended, dict(batch))
        for (user_id, has_ended), items in lines.items()
        for batch in batches(
            (each for each in items.items() if each[0] not in sent), LINES_PER_MAIL
        )
    ]
    in_short_transactions(archive, steps, now=now)
    in_short_transactions(
        archive, until_done(lambda tx: store.forget_notices(tx, now - 3 * NOTICE))
    )


def _endings(tx: Transaction) -> Iterator[tuple[str, Words, date]]:
    period = (tx.today - NOTICE, tx.today + NOTICE)
    for stored in rights.rules_ending(tx, *period):
        rule = stored.rule
        if rule.last_day and rule.gives("R") and not _is_renewed(tx, stored, rule.last_day):
            yield rule.subject.key, mails.scope(stored.path, rule.type), rule.last_day
    ending = groups.memberships_ending(tx, *period)
    known = groups.by_keys(tx, {each.group for each in ending})
    for group_key, member_key, last_day in ending:
        if last_day:
            what = Phrase("your membership of %(group)s", group=known[group_key].name)
            yield member_key, what, last_day


def _is_renewed(tx: Transaction, stored: StoredRule, last_day: date) -> bool:
    rule, next_day = stored.rule, last_day + timedelta(days=1)
    return any(
        is_within(stored.path, other.path)
        and other.rule.gives("R")
        and other.rule.holds_for(rule.type, rule.layer, rule.service or WEB_SERVICE, next_day)
        for other in rights.rules_naming(tx, [rule.subject.key])
    )


def _remind(user_id: str, has_ended: bool, lines: dict[str, Phrase], tx: Transaction) -> None:
    """The key of each line is recorded, so that it is never sent twice."""
    items = [line for mark, line in lines.items() if store.claim_notice(tx, mark)]
    account = accounts.by_user_id(tx, user_id)
    if items and account and (to := account.recipient) and not is_blocked(tx, account):
        with tx.languages.speaking(to.language):
            subject = _("Your access has ended") if has_ended else _("Your access ends soon")
            listed = "\n".join(f"- {each}" for each in items)
        renew = Phrase("You can ask to renew it at %(link)s", link=tx.settings.link("/me/"))
        mail.write(tx, to, subject, f"{subject}:", listed, renew)
