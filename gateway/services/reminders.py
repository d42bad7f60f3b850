"""Mail before a person's grant or membership ends, and when it has."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta

from gateway.archive import Archive
from gateway.services import clock, mail
from gateway.services.actors import is_blocked
from gateway.services.credentials import digest_of
from gateway.store import Transaction, accounts, groups, requests, rights
from gateway.store.rights import StoredRule
from policies.decision import WEB_SERVICE
from policies.paths import is_within

NOTICE = timedelta(days=14)


def send_reminders(archive: Archive) -> None:
    with clock.trusted_write(archive) as tx:
        requests.forget_notices(tx, tx.now - 3 * NOTICE)
        lines: dict[tuple[str, bool], list[str]] = defaultdict(list)
        for key, what, last_day in _endings(tx):
            has_ended = last_day < tx.today
            mark = digest_of(f"{key} {what} {last_day} {has_ended}")
            if key.startswith("u:") and requests.claim_notice(tx, mark):
                lines[key, has_ended].append(f"- {what}: the last day is {last_day}")
        for (key, has_ended), items in lines.items():
            _write(tx, key[2:], has_ended, items)


def _endings(tx: Transaction) -> Iterator[tuple[str, str, date]]:
    period = (tx.today - NOTICE, tx.today + NOTICE)
    for stored in rights.rules_ending(tx, *period):
        rule = stored.rule
        if rule.last_day and rule.gives("R") and not _is_renewed(tx, stored, rule.last_day):
            what = f"{stored.path} ({rule.type} only)" if rule.type else stored.path
            yield rule.subject.key, what, rule.last_day
    ending = groups.memberships_ending(tx, *period)
    known = groups.by_keys(tx, {each.group for each in ending})
    for group_key, member_key, last_day in ending:
        if last_day:
            yield member_key, f"your membership of {known[group_key].name}", last_day


def _is_renewed(tx: Transaction, stored: StoredRule, last_day: date) -> bool:
    rule, morrow = stored.rule, last_day + timedelta(days=1)
    return any(
        is_within(stored.path, other.path)
        and other.rule.gives("R")
        and other.rule.holds_for(rule.type, rule.layer, rule.service or WEB_SERVICE, morrow)
        for other in rights.rules_naming(tx, [rule.subject.key])
    )


def _write(tx: Transaction, user_id: str, has_ended: bool, items: list[str]) -> None:
    account = accounts.by_user_id(tx, user_id)
    if account and account.mail_address and not is_blocked(tx, account):
        subject = "Your access has ended" if has_ended else "Your access ends soon"
        renew = f"You can ask to renew it at {tx.settings.link('/me/')}"
        body = "\n\n".join([f"{subject}:", "\n".join(items), renew, tx.settings.name])
        mail.queue(tx, account.mail_address, subject, body + "\n")
