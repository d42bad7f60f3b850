"""The decision table, as slowly and plainly as can be. It shares no logic with `policies`."""

from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from ipaddress import ip_network


@dataclass(frozen=True)
class Line:
    path: str
    subject: str  # "U:FEDID:name", "G:Name", "domain:…" or "net:…"
    rights: str
    type: str | None = None
    layer: str | None = None
    service: str | None = None
    first: date | None = None
    last: date | None = None
    anonymous: bool = False
    declaration: str | None = None


@dataclass
class User:
    ids: list
    signed_in: datetime | None = None
    scope: str | None = None
    classes: tuple = ()
    academic: bool = False
    suspended: bool = False
    last: date | None = None
    accepted: frozenset = frozenset()
    asked: frozenset = frozenset()
    second_factor: bool = False


@dataclass(frozen=True)
class Held:
    """A link in somebody's hands."""

    path: str
    last: date
    accepted: frozenset = frozenset()
    opener: User | None = None


@dataclass
class World:
    resources: dict  # path: (type, layer)
    rules: list = field(default_factory=list)
    levels: dict = field(default_factory=dict)  # (path, type): (level, last day, next level)
    members: list = field(default_factory=list)  # (group, member, last day)
    managers: list = field(default_factory=list)  # (path, userID)
    conducts: dict = field(default_factory=dict)
    withdrawn: frozenset = frozenset()
    hidden: frozenset = frozenset()
    isolated: frozenset = frozenset()
    requires: dict = field(default_factory=dict)
    held: tuple = ()  # the links of whoever asks
    no_links: frozenset = frozenset()
    needs_factor: frozenset = frozenset()
    managers_need_factor: bool = False


def upward(path):
    names = [name for name in path.split("/") if name]
    return ["/" + "/".join(names[:depth]) for depth in range(len(names), -1, -1)]


def is_named(world, subject, user, now, address, lapses, seen=()):
    fresh = user and (not lapses or (user.signed_in and now < user.signed_in + timedelta(days=30)))
    kind, _, name = subject.partition(":")
    if kind == "net":
        return address is not None and address in ip_network(name)
    if subject == "G:Guest":
        return True
    if user is None or subject in seen:
        return False
    if kind == "U":
        return name.lower() in [each.lower() for each in user.ids]
    if kind == "domain":
        return bool(fresh and user.scope == name)
    if kind == "class":
        value, _, scope = name.partition("@")
        return bool(fresh and value in user.classes and user.scope == scope)
    if subject == "G:Registered" or (subject == "G:Academic" and fresh and user.academic):
        return True
    return any(
        is_named(world, member, user, now, address, lapses, (*seen, subject))
        for group, member, last in world.members
        if group == subject and (last is None or now.date() <= last)
    )


def level_on(world, path, day):
    type_ = world.resources.get(path, (None, None))[0]
    found = []
    for at in upward(path):
        for key in ((at, type_), (at, None)):
            if key in world.levels:
                level, last, then = world.levels[key]
                found.append(then if last and day > last else level)
    level = "closed" if "closed" in found else [*found, "restricted"][0]
    return "registered" if level == "open" and world.needs_factor & {*upward(path)} else level


def alone(world, user, path, right, now, address, service):
    """The reason, for one node by itself."""
    asked, admitting = (path, right, now, address, service), ("allow", "agreement")
    needed = world.needs_factor & {*upward(path)}
    if needed:
        world = replace(world, held=())
    reason = with_links(world, user, *asked)
    if user and user.second_factor:
        return reason
    if world.managers_need_factor and reason in admitting:
        reason = with_links(replace(world, managers=[]), user, *asked)
        if reason not in admitting:
            return "second-factor"
    if needed and reason in admitting:
        return "second-factor" if user else "sign-in"
    return reason


def with_links(world, user, path, right, now, address, service):
    own, line = without_links(world, user, path, right, now, address, service), upward(path)
    if right != "R" or own not in ("sign-in", "no-grant", "request-pending", "agreement"):
        return own
    valid = [
        link
        for link in world.held
        if link.path in line and now.date() <= link.last and not world.no_links & set(line)
        if link.opener is None
        or without_links(world, link.opener, path, right, now, address, service)
        not in ("denied", "account-suspended")
    ]
    granting = [each for each in valid if not world.isolated & set(line[: line.index(each.path)])]
    conduct = next((world.conducts[at] for at in line if at in world.conducts), "conduct")
    signed = user.accepted if user else frozenset()
    if any({"access", conduct} <= link.accepted | signed for link in granting):
        return "allow"
    if granting:
        return "agreement"
    return "no-grant" if valid and own == "sign-in" else own


def without_links(world, user, path, right, now, address, service):
    day, line = now.date(), upward(path)
    type_, layer = world.resources.get(path, (None, None))

    def applies(rule):
        return (
            rule.path in line
            and rule.type in (None, type_)
            and rule.layer in (None, layer)
            and rule.service in (None, service)
            and (rule.first or date.min) <= day <= (rule.last or date.max)
            and is_named(world, rule.subject, user, now, address, lapses=rule.rights != "DENY")
        )

    level = level_on(world, path, day)
    open_read = right == "R" and level == "open"
    if any(at in world.withdrawn for at in line):
        return "withdrawn"
    if any(rule.rights == "DENY" and applies(rule) for rule in world.rules):
        return "denied"
    if user and user.suspended and not open_read:
        return "account-suspended"
    if user and user.last and day > user.last and not open_read:
        return "account-expired"
    if any(
        at in line and is_named(world, f"U:{who}", user, now, None, True)
        for at, who in world.managers
    ):
        return "allow"
    if level == "closed":
        later = [level_on(world, path, day + timedelta(days=n)) for n in range(1, 10)]
        return "closed" if set(later) == {"closed"} else "embargoed"
    grants = [
        rule
        for rule in world.rules
        if rule.rights != "DENY" and right in rule.rights and applies(rule)
        if not any(at in world.isolated for at in line[: line.index(rule.path)])
    ]
    public = any(rule.subject == "G:Guest" or rule.anonymous for rule in grants)
    if open_read or (right == "R" and public):
        return "allow"
    if user is None:
        return "sign-in"
    by_level = right == "R" and (
        level == "registered"
        or (level == "academic" and is_named(world, "G:Academic", user, now, address, True))
    )
    if not by_level and not grants:
        asked = any(at in line and wanted in (None, type_) for at, wanted in user.asked)
        return "request-pending" if asked else "no-grant"
    conduct = next((world.conducts[at] for at in line if at in world.conducts), "conduct")
    declared = by_level or any(rule.declaration in (None, *user.accepted) for rule in grants)
    return "allow" if declared and {"access", conduct} <= user.accepted else "agreement"


def answer(world, user, path, right, now, address, service):
    """The reason, and whether the node must be concealed."""
    asked = (now, address, service)
    own = alone(world, user, path, right, *asked)
    reasons = [
        own,
        *(alone(world, user, other, "R", *asked) for other in world.requires.get(path, ())),
    ]
    refusals = [reason for reason in reasons if reason not in ("allow", "agreement")]
    concealed = (
        own not in ("allow", "agreement")
        and any(at in world.hidden for at in upward(path))
        and alone(world, user, path, "R", *asked) not in ("allow", "agreement")
    )
    return [*refusals, "agreement" if "agreement" in reasons else "allow"][0], concealed
