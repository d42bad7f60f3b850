"""Whether one set of rights admits somebody whom another does not, today or on any later day.

It looks at no person and no group's members, so it may say yes where nobody gains in fact. It never
says no where somebody could.
"""

from collections.abc import Iterator
from datetime import date, timedelta

from policies.decision import conduct_of
from policies.levels import Level
from policies.rules import Rule
from policies.tree import Target, factor_node, level_of

_STRICTNESS = {level: rank for rank, level in enumerate(Level)}


def widens(before: Target, after: Target, day: date) -> bool:
    """Could anybody read under `after` who may not under `before`?"""
    if _is_withdrawn(after):
        return False
    required = {each.lineage[0].path for each in after.requires}
    unmet = [each for each in before.requires if each.lineage[0].path not in required]
    return any(_widens_alone(each, after, day) for each in (before, *unmet))


def widens_by_link(before: Target, after: Target, day: date) -> bool:
    """Could the holder of a link that reaches `after`, and did not reach `before`, gain by it?"""
    if _is_withdrawn(after) or after.lineage[0].origin or factor_node(after):
        return False
    return any(
        level_of(after, turn)[0] is not Level.CLOSED and level_of(each, turn)[0] is not Level.OPEN
        for each in (before, *before.requires)
        for turn in _turning_days(day, each, after)
    )


def widens_for_managers(before: Target, after: Target, day: date) -> bool:
    """Could a manager under `after`, who reads even what is closed, be refused under `before`?"""
    managers = _managers(after)
    if not managers or _is_withdrawn(after):
        return False
    return any(_bars_any(managers, each, after, day) for each in (before, *before.requires))


def _widens_alone(before: Target, after: Target, day: date) -> bool:
    if _is_withdrawn(before) or _bars_any(_managers(after), before, after, day):
        return True
    return any(_widens_on(turn, before, after) for turn in _turning_days(day, before, after))


def _bars_any(managers: set[str], before: Target, after: Target, day: date) -> bool:
    if not managers:
        return False
    if _is_withdrawn(before) or _lifts_a_bar(before, after, day):
        return True
    is_open = all(level_of(before, turn)[0] is Level.OPEN for turn in _turning_days(day, before))
    return not (is_open or managers <= _managers(before))


def _widens_on(day: date, before: Target, after: Target) -> bool:
    was, now = level_of(before, day)[0], level_of(after, day)[0]
    if now is Level.CLOSED:
        return False
    if _STRICTNESS[now] < _STRICTNESS[was] or _lifts_a_bar(before, after, day):
        return True
    origin = before.lineage[0].origin
    if origin and origin == after.lineage[0].origin:
        return False  # only a local closure or DENY has any say, and both have been compared
    if was is Level.OPEN:
        return bool(origin and (origin.barred or origin.open_through))
    grants = set(_grants(after, day))
    if after.lineage[0].origin or conduct_of(before) != conduct_of(after):
        return True
    if origin:
        return bool(grants) or now is not Level.RESTRICTED
    new = {_terms(rule) for rule in grants if was is not Level.REGISTERED or rule.needs_no_sign_in}
    return not new <= set(map(_terms, _grants(before, day)))


def _lifts_a_bar(before: Target, after: Target, day: date) -> bool:
    """A DENY or the need for a second factor, which stop managers too."""
    if factor_node(before) and not factor_node(after):
        return True
    old, new = (
        {_terms(rule) for node in each.lineage if node.denies for rule in node.rules
         if rule.denies and _applies(rule, each, day)}
        for each in (before, after)
    )  # fmt: skip
    return not old <= new


def _grants(target: Target, day: date) -> Iterator[Rule]:
    for node in target.lineage:
        yield from (rule for rule in node.rules if rule.gives("R") and _applies(rule, target, day))
        if not node.inherits:
            return


def _applies(rule: Rule, target: Target, day: date) -> bool:
    """On that day or a later one."""
    return rule.holds_for(
        target.type, target.layer, rule.service or "", max(day, rule.first_day or day)
    )


def _terms(rule: Rule) -> tuple[object, ...]:
    period = rule.first_day, rule.last_day
    return rule.subject.key, rule.service, period, rule.anonymous, rule.declaration


def _managers(target: Target) -> set[str]:
    if target.lineage[0].origin or any(node.sealed for node in target.lineage):
        return set()
    return {key for node in target.lineage for key in node.managers or ()}


def _is_withdrawn(target: Target) -> bool:
    return any(node.withdrawn for node in target.lineage)


def _turning_days(day: date, *targets: Target) -> set[date]:
    """This day, and each later one on which a level gives way to another."""
    return {day} | {
        setting.last_day + timedelta(days=1)
        for target in targets
        for node in target.lineage
        for setting in (node.levels or {}).values()
        if setting.last_day and day <= setting.last_day < date.max
    }
