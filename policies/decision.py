"""The one decision. `_by_rights` follows docs/reference/decision.md line by line."""

from datetime import UTC, date, datetime, time
from enum import StrEnum
from operator import attrgetter
from typing import NamedTuple

from policies.levels import Level
from policies.people import ANONYMOUS, Link, Person, Subject
from policies.principals import ACADEMIC, Address, ProxyAddress, user_key
from policies.rules import Rule
from policies.tree import Origin, Target, embargo_end, factor_node, level_of

ACCESS_AGREEMENT = "access"
CORE_CONDUCT = "conduct"
WEB_SERVICE = "http"

_BODY = attrgetter("body")


class Reason(StrEnum):
    MANAGER = "manager"
    LEVEL = "level"
    GRANT = "grant"
    LINK = "link"
    WITHDRAWN = "withdrawn"
    DENIED = "denied"
    ACCOUNT_SUSPENDED = "account-suspended"
    ACCOUNT_EXPIRED = "account-expired"
    CLOSED = "closed"
    EMBARGOED = "embargoed"
    SIGN_IN = "sign-in"
    NO_GRANT = "no-grant"
    REQUEST_PENDING = "request-pending"
    SECOND_FACTOR = "second-factor"
    AGREEMENT = "agreement"
    ORIGIN = "origin"
    ASK_ORIGIN = "ask-origin"
    RIGHTS_STALE = "rights-stale"
    READ_ONLY_COPY = "read-only-copy"
    OUT_OF_SCOPE = "out-of-scope"
    OFFERED = "offered"  # recorded when a partner archive takes its copy


class Step(StrEnum):
    SIGN_IN = "sign-in"
    SECOND_FACTOR = "second-factor"
    AGREE = "agree"
    REQUEST = "request"
    WAIT = "wait"
    CONTACT = "contact"
    ASK_ORIGIN = "ask-origin"


_STEPS = {
    Reason.SIGN_IN: Step.SIGN_IN,
    Reason.SECOND_FACTOR: Step.SECOND_FACTOR,
    Reason.AGREEMENT: Step.AGREE,
    Reason.NO_GRANT: Step.REQUEST,
    Reason.REQUEST_PENDING: Step.WAIT,
    Reason.EMBARGOED: Step.WAIT,
    Reason.ASK_ORIGIN: Step.ASK_ORIGIN,
    Reason.RIGHTS_STALE: Step.WAIT,
}
_MENDED_BY_LINKS = (Reason.SIGN_IN, Reason.NO_GRANT, Reason.REQUEST_PENDING, Reason.AGREEMENT)


class Question(NamedTuple):
    """What is asked, on which day (UTC), from where and through which service."""

    day: date
    right: str = "R"
    address: Address | None = None
    service: str = WEB_SERVICE
    moment: datetime | None = None  # for copies; without it, the end of the day


class Decision(NamedTuple):
    allowed: bool
    reason: Reason
    node: str | None = None  # the path of the deciding node
    rule: Rule | None = None
    last_day: date | None = None  # of an embargo
    agreements: tuple[str, ...] = ()  # still to be accepted
    concealed: bool = False  # the door must answer as if there were no such node
    link: Link | None = None  # the link that admits, if nothing else does

    @property
    def admitted(self) -> bool:
        """Allowed, or will be once the agreements are accepted."""
        return self.allowed or self.reason is Reason.AGREEMENT

    @property
    def next_step(self) -> Step | None:
        return None if self.allowed else _STEPS.get(self.reason, Step.CONTACT)


def decide(subject: Subject, target: Target, question: Question) -> Decision:
    """Answer for any door. The cost follows the depth of the path, not the number of rules."""
    if question.right not in ("R", "W", "X"):
        raise ValueError(f"no such right: {question.right!r}")
    if subject.reach and not subject.reach.covers(target, question.right):
        return _beyond_reach(subject, target, question)
    return _decide_with_required(subject, target, question)


def _beyond_reach(subject: Subject, target: Target, question: Question) -> Decision:
    """Decide outside an application's scopes, where it may read only what is public.

    The refusal does not reveal what its user could read.
    """
    if question.right != "R":
        reading = decide(subject, target, question._replace(right="R"))
        return Decision(False, Reason.OUT_OF_SCOPE, concealed=reading.concealed)
    public = _decide_with_required(ANONYMOUS, target, question)
    own = _decide_with_required(subject, target, question)
    if public.reason is Reason.WITHDRAWN or (public.allowed and own.allowed):
        return public
    return Decision(False, Reason.OUT_OF_SCOPE, concealed=public.concealed or own.concealed)


def _decide_with_required(subject: Subject, target: Target, question: Question) -> Decision:
    decision = _decide_alone(subject, target, question)
    if not decision.admitted:
        if any(node.hidden for node in target.lineage):
            reading = _decide_alone(subject, target, question._replace(right="R"))
            return decision._replace(concealed=not reading.admitted)
        return decision
    for required in target.requires:
        other = _decide_with_required(subject, required, question._replace(right="R"))
        if not other.admitted:
            return other._replace(concealed=False)
        if not other.allowed:
            agreements = tuple(dict.fromkeys(decision.agreements + other.agreements))
            decision = (other if decision.allowed else decision)._replace(agreements=agreements)
    return decision


def _decide_alone(subject: Subject, target: Target, question: Question) -> Decision:
    """A second factor admits nobody. The lack of one stops somebody whom the rights admit."""
    decision = _by_rights(subject, target, question)
    if subject.second_factor and subject.person:
        return decision
    if decision.reason is Reason.MANAGER and target.lineage[-1].managers_need_factor:
        as_reader = _by_rights(subject, target, question, may_manage=False)
        if not as_reader.admitted:
            return Decision(False, Reason.SECOND_FACTOR, target.lineage[-1].path)
        decision = as_reader
    if (path := factor_node(target)) and decision.admitted:
        return Decision(False, Reason.SECOND_FACTOR if subject.person else Reason.SIGN_IN, path)
    return decision


def _by_rights(
    subject: Subject, target: Target, question: Question, may_manage: bool = True
) -> Decision:
    person, reading = subject.person, question.right == "R"
    for node in target.lineage:
        if node.withdrawn:
            return Decision(False, Reason.WITHDRAWN, node.path)
    if denial := _denial(subject, target, question):
        return denial

    level, level_node = level_of(target, question.day)
    open_read = reading and level is Level.OPEN
    if person:
        if person.suspended and not open_read:
            return Decision(False, Reason.ACCOUNT_SUSPENDED)
        if person.last_day and question.day > person.last_day and not open_read:
            return Decision(False, Reason.ACCOUNT_EXPIRED)
    origin = target.lineage[0].origin
    # The origin's list of readers already reflects its own closures, so only a local one counts.
    if origin and not (level is Level.CLOSED and _closed_here(target, question.day)):
        return _at_copy(subject, origin, question, target.lineage[0].path)
    if (
        person
        and may_manage
        and not origin
        and (subject.reach is None or subject.reach.manages(target))
    ):
        for node in target.lineage:
            if node.managers and not node.managers.isdisjoint(subject.grant_keys):
                if any(each.sealed for each in target.lineage):
                    break
                return Decision(True, Reason.MANAGER, node.path)

    if level is Level.CLOSED:
        last_day = embargo_end(target, question.day)
        reason = Reason.EMBARGOED if last_day else Reason.CLOSED
        return Decision(False, reason, level_node, last_day=last_day)
    if open_read:
        return Decision(True, Reason.LEVEL, level_node)
    grants = _grants(subject, target, question)
    for path, rule in grants:
        if reading and rule.needs_no_sign_in:
            return Decision(True, Reason.GRANT, path, rule)
    if subject.links and reading and not factor_node(target):
        return _with_links(subject, target, question, may_manage)
    if person is None:
        return Decision(False, Reason.SIGN_IN, level_node)

    if reading and (
        level is Level.REGISTERED or (level is Level.ACADEMIC and ACADEMIC in subject.grant_keys)
    ):
        return _once_agreed(person, target, Reason.LEVEL, level_node, None)
    for path, rule in grants:
        if rule.declaration is None or rule.declaration in person.accepted:
            return _once_agreed(person, target, Reason.GRANT, path, rule)
    if grants:
        return _once_agreed(person, target, Reason.GRANT, *grants[0])
    reason = Reason.REQUEST_PENDING if _has_asked(person, target) else Reason.NO_GRANT
    return Decision(False, reason, level_node)


def _with_links(subject: Subject, target: Target, question: Question, may_manage: bool) -> Decision:
    """Lines 8 to 11 for somebody who holds links. Their own rights come first."""
    best = _by_rights(subject._replace(links=()), target, question, may_manage)
    accepted = subject.person.accepted if subject.person else frozenset()
    needed = dict.fromkeys((ACCESS_AGREEMENT, conduct_of(target)))
    for link in subject.links:
        if best.reason not in _MENDED_BY_LINKS or not _counts(link, target, question):
            continue
        outstanding = tuple(name for name in needed if name not in accepted | link.accepted)
        if not inherits_from(target, link.path):
            if best.reason is Reason.SIGN_IN:
                best = best._replace(reason=Reason.NO_GRANT)
        elif not outstanding:
            return Decision(True, Reason.LINK, link.path, link=link)
        elif not best.admitted:
            best = Decision(False, Reason.AGREEMENT, link.path, agreements=outstanding, link=link)
    return best


def _counts(link: Link, target: Target, question: Question) -> bool:
    paths = [node.path for node in target.lineage]
    if question.day > link.last_day or link.path not in paths or link.forbidden & {*paths}:
        return False
    opener = link.opener
    if opener is None:
        return True
    return not ((opener.person and opener.person.suspended) or _denial(opener, target, question))


def inherits_from(target: Target, path: str) -> bool:
    """Whether a grant at `path` reaches the target."""
    for node in target.lineage:
        if node.path == path or not node.inherits:
            return node.path == path
    return False


def _closed_here(target: Target, day: date) -> bool:
    return any(
        setting and setting.on(day) is Level.CLOSED
        for node in target.lineage
        if node.levels
        for setting in (node.levels.get(target.type), node.levels.get(None))
    )


def _at_copy(subject: Subject, origin: Origin, question: Question, path: str) -> Decision:
    if question.right != "R":
        return Decision(False, Reason.READ_ONLY_COPY, path)
    if origin.barred and question.address and origin.bars(question.address):
        return Decision(False, Reason.ASK_ORIGIN, path)
    if origin.level_on(question.day) is Level.OPEN:
        return Decision(True, Reason.ORIGIN, path)
    moment = question.moment or datetime.combine(question.day, time.max, UTC)
    if origin.trusted_until is None or moment >= origin.trusted_until:
        return Decision(False, Reason.RIGHTS_STALE, path)
    if subject.person is None:
        return Decision(False, Reason.SIGN_IN, path)
    # The list was worked out for the web; a rule may say otherwise for another service.
    if question.service.casefold() == WEB_SERVICE:
        for user_id in subject.person.user_ids:
            end = origin.readers.get(user_key(user_id), moment)
            if end is None or moment < end:
                return Decision(True, Reason.ORIGIN, path)
    return Decision(False, Reason.ASK_ORIGIN, path)


def _denial(subject: Subject, target: Target, question: Question) -> Decision | None:
    for node in target.lineage:
        if node.denies:
            rules = [
                rule
                for rule in node.denies.naming(subject.deny_keys, question.address)
                if rule.holds_for(target.type, target.layer, question.service, question.day)
            ]
            if rules:
                return Decision(False, Reason.DENIED, node.path, min(rules, key=_BODY))
    return None


def _grants(subject: Subject, target: Target, question: Question) -> list[tuple[str, Rule]]:
    """The grants that match, nearest first, in an order that storage cannot change."""
    found: list[tuple[str, Rule]] = []
    address = question.address
    if isinstance(address, ProxyAddress) or (subject.reach and subject.reach.relayed):
        address = None
    for node in target.lineage:
        if node.grants:
            rules = node.grants.naming(subject.grant_keys, address)
            if len(rules) > 1:
                rules.sort(key=_BODY)
            for rule in rules:
                if rule.gives(question.right) and rule.holds_for(
                    target.type, target.layer, question.service, question.day
                ):
                    found.append((node.path, rule))
        if not node.inherits:
            break
    return found


def _once_agreed(
    person: Person, target: Target, reason: Reason, path: str, rule: Rule | None
) -> Decision:
    needed = [ACCESS_AGREEMENT, conduct_of(target)]
    if rule and rule.declaration:
        needed.append(rule.declaration)
    if person.accepted.issuperset(needed):
        return Decision(True, reason, path, rule)
    outstanding = tuple(name for name in dict.fromkeys(needed) if name not in person.accepted)
    return Decision(False, Reason.AGREEMENT, path, rule, agreements=outstanding)


def conduct_of(target: Target) -> str:
    """The name of the code of conduct that applies."""
    for node in target.lineage:
        if node.conduct:
            return node.conduct
    return CORE_CONDUCT


def _has_asked(person: Person, target: Target) -> bool:
    return any(
        (node.path, type_) in person.pending
        for node in target.lineage
        for type_ in (None, target.type)
    )
