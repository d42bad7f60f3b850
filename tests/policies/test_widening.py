"""`widens` never says no where the decision lets somebody gain."""

from datetime import timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from policies import (
    Level,
    LevelSetting,
    Node,
    Person,
    Question,
    Target,
    decide,
    parse_line,
    subject_for,
)
from policies.widening import widens, widens_for_managers
from tests.policies import worlds
from tests.policies.test_decision import subject_in, target_in
from tests.policies.worlds import NOW, RESOURCES

TODAY = NOW.date()


@settings(max_examples=500)
@given(worlds.worlds(), st.lists(worlds.users(), min_size=2, max_size=3), worlds.addresses)
def test_whoever_gains_is_noticed(world, users, address):
    subjects = [subject_in(world, user) for user in (None, *users)]
    questions = [
        Question(TODAY + timedelta(days=days), "R", address, service)
        for days in range(4)
        for service in ("http", "telnet")
    ]
    targets = [target_in(world, path) for path in RESOURCES]
    answers = [[decide(s, t, q).allowed for s in subjects for q in questions] for t in targets]
    for before, were in zip(targets, answers, strict=True):
        assert not widens(before, before, TODAY)
        for after, are in zip(targets, answers, strict=True):
            if any(now and not was for was, now in zip(were, are, strict=True)):
                assert widens(before, after, TODAY)


def target(*lines, level=None, **settings):
    levels = level and {
        None: level if isinstance(level, LevelSetting) else LevelSetting(Level(level))
    }
    rules = [parse_line(f"/: {line}", "INL_LA")[1][0] for line in lines]
    return Target([Node("/", levels=levels, rules=rules, **settings)], "audio")


EMBARGO = LevelSetting(Level.CLOSED, TODAY + timedelta(days=9), Level.OPEN)


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        (target(level="open"), target(level="closed"), False),
        (target(level="open"), target("U:ada R", managers=["u:inl_la:mona"]), False),
        (target("U:ada R", "U:bo R"), target("U:ada R"), False),
        (target(level="registered"), target("U:ada R"), False),
        (target("U:eve DENY type=video"), target(), False),
        (target(level=EMBARGO), target(level="closed"), False),
        (target(level="closed"), target(level=EMBARGO), True),
        (target(level="closed"), target(), True),
        (target("U:ada R", needs_factor=True), target("U:ada R"), True),
        (target("U:ada R"), target("U:ada R", needs_factor=True), False),
        (target(withdrawn=True), target(level="closed"), True),
        (target("U:eve DENY from=2999-01-01"), target(), True),
        (target(level="registered", conduct="special"), target(level="registered"), True),
    ],
)
def test_what_counts(before, after, expected):
    assert widens(before, after, TODAY) is expected


def test_a_sealed_node_admits_no_manager():
    mona = subject_for(Person(("INL_LA:mona",)), lambda _keys: [], NOW)
    managed = {"level": "closed", "managers": ["u:inl_la:mona"]}
    assert decide(mona, target(**managed), Question(TODAY)).allowed
    assert decide(mona, target(**managed, sealed=True), Question(TODAY)).reason == "closed"
    assert widens_for_managers(target(level="closed"), target(**managed), TODAY)
    assert not widens_for_managers(target(**managed), target(**managed), TODAY)
