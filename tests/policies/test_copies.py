"""Line 4 of the decision, and the origin's side of it."""

import random
from collections import Counter
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta

import pytest

from policies import (
    ANONYMOUS,
    Level,
    LevelSetting,
    Membership,
    Node,
    Origin,
    Person,
    Question,
    Reason,
    Target,
    decide,
    subject_for,
)
from policies.copies import admitting_keys, outlook_of, reads_until, terms_of
from policies.notation import parse_rules
from policies.principals import parse_address, user_key

NOW = datetime(2030, 6, 10, 12, tzinfo=UTC)
EXPIRY = NOW + timedelta(days=2)
DAYS = [NOW.date() + timedelta(days=n) for n in (-1, 0, 1, 2, 5)]
AGREED = frozenset({"access", "conduct", "code", "use"})
SUBJECTS = [
    *("U:a", "U:b", "U:alias", "G:team", "G:Guest", "G:Registered", "G:Academic"),
    *('U:domain="uni.example"', "U:192.0.2.0/24"),
]
ADDRESSES = [None, parse_address("192.0.2.7"), parse_address("198.51.100.7")]


def some_rule(chance):
    subject, rights = chance.choice(SUBJECTS), chance.choice(["R", "R", "R", "RW", "W", "DENY"])
    days = sorted(chance.sample(DAYS, 2))
    conditions = ["type=audio", "layer=gloss", "S:telnet", "S:http"]
    conditions += [f"from={days[0]}", f"until={days[1]}"]
    chosen = {word[:2]: word for word in conditions if chance.random() < 0.15}
    rule = parse_rules(f"{subject} {rights} {' '.join(chosen.values())}", "INL_LA")[0]
    if not rule.denies and not rule.needs_no_sign_in and chance.random() < 0.3:
        extra = {"anonymous": True} if rule.subject.span else {"declaration": "use"}
        return replace(rule, **extra)
    return rule


def some_node(chance, path, **more):
    first, then = chance.sample([*Level, Level.OPEN][chance.randrange(2) :], 2)
    ending = (chance.choice(DAYS), then) if first is not then and chance.random() < 0.4 else ()
    levels = {chance.choice([None, None, "audio"]): LevelSetting(first, *ending)}
    return Node(
        path,
        levels=levels if chance.random() < 0.5 else None,
        rules=[some_rule(chance) for _ in range(chance.randrange(3))],
        managers=["u:inl_la:b"] * (chance.random() < 0.1),
        conduct=chance.choice([None, "code"]),
        inherits=chance.random() < 0.9,
        **{"hidden": chance.random() < 0.05, "withdrawn": chance.random() < 0.02, **more},
    )


def some_target(chance, depth=0):
    lineage = [some_node(chance, path) for path in ("/a/b", "/a", "/")]
    requires = [some_target(chance, depth + 1)] if depth < 2 and chance.random() < 0.2 else []
    return Target(lineage, chance.choice(["audio", None]), chance.choice(["Gloss", None]), requires)


def some_person(chance, user_ids):
    return Person(
        user_ids,
        signed_in_at=NOW - timedelta(days=chance.choice([0, 28.7, 29.9, 31])),
        scopes=chance.choice([[], ["uni.example"]]),
        academic=chance.random() < 0.5,
        suspended=chance.random() < 0.1,
        last_day=chance.choice([None] * 10 + DAYS),
        accepted=frozenset(name for name in sorted(AGREED) if chance.random() < 0.9),
    )


def copy_of(target, people, memberships_of, chance):
    """What a copy holds once in step, under local settings that try to widen it."""
    terms, readers = terms_of(target, NOW.date()), {}
    for person in people:
        outlook = outlook_of(person, memberships_of, NOW, EXPIRY)
        end = reads_until(outlook, target)
        if end != NOW:
            assert outlook[0][1].grant_keys & admitting_keys(target, NOW.date())
            readers |= {user_key(user_id): end for user_id in person.user_ids}
    origin = Origin(EXPIRY, terms.level, readers, terms.open_through, terms.barred)
    own = some_node(chance, "/c", origin=origin, hidden=terms.hidden, withdrawn=terms.withdrawn)
    return Target([own, some_node(chance, "/")], target.type, target.layer)


def test_a_copy_never_allows_what_its_origin_refuses():
    seen = Counter()
    for seed in range(1500):
        chance = random.Random(seed)
        names = (["INL_LA:a", "INL_LA:alias"], ["INL_LA:b"], ["INL_LA:stranger"])
        people = [some_person(chance, user_ids) for user_ids in names]
        members = ["u:inl_la:a", "u:inl_la:stranger", "d:uni.example"]
        team = [Membership("g:team", key, chance.choice([None, *DAYS])) for key in members]

        def memberships_of(keys, team=team):
            return [each for each in team if each.member in keys]

        target = some_target(chance)
        copy = copy_of(target, people[:2], memberships_of, chance)
        for _ in range(20):
            moment = NOW + timedelta(hours=chance.choice([0, 3, 12, 30, 40, 48, 200]))
            person = chance.choice([None, *people])
            subject = subject_for(person, memberships_of, moment) if person else ANONYMOUS
            service = chance.choice(["http", "http", "telnet"])
            right, address = chance.choice("RRRW"), chance.choice(ADDRESSES)
            question = Question(moment.date(), right, address, service, moment)
            at_copy = decide(subject, copy, question)
            assert not at_copy.allowed or decide(subject, target, question).allowed, seed
            seen[at_copy.reason, copy.lineage[0].origin.level is Level.OPEN] += 1
    assert min(seen[Reason.ORIGIN, True], seen[Reason.ORIGIN, False]) > 300


ANN = subject_for(Person(["INL_LA:first", "INL_LA:Ann"]), lambda keys: [], NOW)
LISTED = Origin(EXPIRY, readers={"u:inl_la:ann": None})
WIDE = {
    "levels": {None: LevelSetting(Level.OPEN)},
    "rules": parse_rules("G:Guest RWX", "INL_LA"),
    "managers": ["u:inl_la:ann"],
}
SHUT = {**WIDE, "levels": {None: LevelSetting(Level.CLOSED)}}
OPEN = Origin(NOW, Level.OPEN)


@pytest.mark.parametrize(
    ("subject", "origin", "local", "right", "reason"),
    [
        (ANN, LISTED, {}, "R", "origin"),
        (ANONYMOUS, OPEN, {}, "R", "origin"),
        (ANONYMOUS, OPEN._replace(open_through=date(2030, 6, 9)), WIDE, "R", "rights-stale"),
        (ANONYMOUS, LISTED, WIDE, "R", "sign-in"),
        (ANN, Origin(EXPIRY), WIDE, "R", "ask-origin"),
        (ANN, Origin(EXPIRY, Level.CLOSED), WIDE, "R", "ask-origin"),
        (ANN, Origin(EXPIRY, readers={"u:inl_la:ann": NOW}), {}, "R", "ask-origin"),
        (ANN, LISTED._replace(trusted_until=NOW), WIDE, "R", "rights-stale"),
        (ANN, Origin(), WIDE, "R", "rights-stale"),
        (ANN, LISTED, WIDE, "W", "read-only-copy"),
        (ANN, OPEN, SHUT, "R", "closed"),
        (ANN, LISTED, {"rules": parse_rules("U:ann DENY", "INL_LA")}, "R", "denied"),
    ],
)
def test_the_answers_at_a_copy(subject, origin, local, right, reason):
    target = Target([Node("/copy", origin=origin), Node("/", **local)])
    decision = decide(subject, target, Question(NOW.date(), right, moment=NOW))
    assert (decision.allowed, decision.reason) == (reason == "origin", reason)


def test_a_copy_stops_admitting_when_a_linked_sign_ins_attributes_lapse():
    lapse = NOW + timedelta(hours=3)
    university = Person((), lapse - timedelta(days=30), academic=True)
    person = Person(["ORCID_:a", "UNI_EX:a"], NOW, linked=[university])
    outlook = outlook_of(person, lambda _keys: (), NOW, EXPIRY)
    is_academic = {moment: "g:academic" in subject.grant_keys for moment, subject in outlook}
    assert (is_academic[NOW], is_academic[lapse]) == (True, False)
    assert all("g:academic" in subject.deny_keys for _, subject in outlook)
