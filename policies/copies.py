"""Reducing the origin's rules to the rights statement that it sends to its partners.

Access that a list of readers cannot express is left out. So a copy may refuse somebody whom the
origin allows, but never the reverse.
"""

from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime, time, timedelta
from typing import NamedTuple

from policies.decision import Question, decide
from policies.levels import Level
from policies.people import MembershipsOf, Person, Subject, subject_for
from policies.principals import ACADEMIC, GUEST, REGISTERED, Address
from policies.rules import Rule
from policies.tree import Target, level_of

_DAY = timedelta(days=1)

Outlook = list[tuple[datetime, Subject]]


class Terms(NamedTuple):
    """What a rights statement says besides its list of readers."""

    level: Level
    open_through: date | None
    barred: tuple[tuple[Address, Address], ...]
    hidden: bool
    withdrawn: bool


def terms_of(target: Target, day: date) -> Terms:
    level, open_through = level_of(target, day)[0], None
    if _is_open(target, day):
        closes = (turn for turn in _turning_days(target, day) if not _is_open(target, turn))
        open_through = next((turn - _DAY for turn in closes), None)
    elif level is Level.OPEN:
        level = Level.RESTRICTED
    # Include every DENY of a network that has not ended, even if it has not begun.
    barred = {
        rule.subject.span
        for each in _with_required(target)
        for rule in _denials(each)
        if rule.subject.span and (rule.last_day is None or day <= rule.last_day)
    }
    return Terms(
        level,
        open_through,
        tuple(sorted(barred, key=str)),
        any(node.hidden for node in target.lineage),
        any(node.withdrawn for node in target.lineage),
    )


def outlook_of(
    person: Person, memberships_of: MembershipsOf, now: datetime, until: datetime
) -> Outlook:
    """The person now, and at each later moment at which time alone can change a decision."""
    days = range(1, (until.date() - now.date()).days + 1)
    moments = {now, *(datetime.combine(now.date() + n * _DAY, time(), UTC) for n in days)}
    moments.update(lapse for lapse in person.lapses if now < lapse <= until)
    return [(moment, subject_for(person, memberships_of, moment)) for moment in sorted(moments)]


def reads_until(outlook: Outlook, target: Target) -> datetime | None:
    """The first moment at which the origin refuses this person, or None if it never does."""
    for moment, subject in outlook:
        if not decide(subject, target, Question(moment.date())).allowed:
            return moment
    return None


def admitting_keys(target: Target, day: date) -> set[str]:
    """Whoever may read the target has one of these keys; the rest need not be asked about."""
    by_level = {Level.OPEN: GUEST, Level.REGISTERED: REGISTERED, Level.ACADEMIC: ACADEMIC}
    keys = {key for level, key in by_level.items() if level is level_of(target, day)[0]}
    for node in target.lineage:
        keys.update(node.managers or ())
        keys.update(rule.subject.key for rule in node.rules if rule.gives("R"))
    return keys


def _is_open(target: Target, day: date) -> bool:
    """Open with no exception but for networks, which a copy can check for itself."""
    return all(
        level_of(each, day)[0] is Level.OPEN
        and not any(node.withdrawn for node in each.lineage)
        and not any(
            not rule.subject.span and rule.holds_for(each.type, each.layer, rule.service or "", day)
            for rule in _denials(each)
        )
        for each in _with_required(target)
    )


def _turning_days(target: Target, day: date) -> list[date]:
    """The later days on which something that is open might stop being so."""
    days: set[date | None] = set()
    for each in _with_required(target):
        days.update(rule.first_day for rule in _denials(each))
        for node in each.lineage:
            days.update(s.last_day + _DAY for s in (node.levels or {}).values() if s.last_day)
    return sorted(turn for turn in days if turn and turn > day)


def _denials(target: Target) -> Iterable[Rule]:
    return (
        rule
        for node in target.lineage
        if node.denies
        for rule in node.rules
        if rule.denies
        and rule.type in (None, target.type)
        and (rule.layer is None or rule.layer.casefold() == (target.layer or "").casefold())
    )


def _with_required(target: Target) -> Iterator[Target]:
    yield target
    for required in target.requires:
        yield from _with_required(required)
