from collections import Counter
from dataclasses import replace
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from policies import (
    ANONYMOUS,
    Level,
    LevelSetting,
    Link,
    Membership,
    Node,
    Origin,
    Person,
    Question,
    Target,
    decide,
    parse_line,
    subject_for,
)
from policies.principals import parse_principal, user_key
from tests.policies import naive, worlds
from tests.policies.worlds import NOW, PATHS, text_of, written


def target_in(world, path):
    def node(at):
        return Node(
            at,
            levels={
                type_: LevelSetting(Level(level), last, then and Level(then))
                for (where, type_), (level, last, then) in world.levels.items()
                if where == at
            },
            rules=[
                parse_line(text_of(each), "INL_LA")[1][0] for each in world.rules if each.path == at
            ],
            managers=[user_key(who) for where, who in world.managers if where == at],
            conduct=world.conducts.get(at),
            inherits=at not in world.isolated,
            hidden=at in world.hidden,
            withdrawn=at in world.withdrawn,
            needs_factor=at in world.needs_factor,
            managers_need_factor=at == "/" and world.managers_need_factor,
        )

    required = [target_in(world, other) for other in world.requires.get(path, ())]
    type_, layer = world.resources.get(path, (None, None))
    return Target([node(at) for at in naive.upward(path)], type_, layer, required)


def subject_in(world, user):
    if user is None:
        return ANONYMOUS
    memberships = [
        Membership(
            *(parse_principal(written(each), "INL_LA").key for each in (group, member)), last
        )
        for group, member, last in world.members
    ]
    person = Person(
        user.ids,
        user.signed_in,
        scopes=[user.scope] if user.scope else [],
        attributes={"classes": user.classes},
        academic=user.academic,
        suspended=user.suspended,
        last_day=user.last,
        accepted=user.accepted,
        pending=user.asked,
    )
    subject = subject_for(person, lambda keys: [m for m in memberships if m.member in keys], NOW)
    return subject._replace(second_factor=user.second_factor)


def links_in(world):
    return tuple(
        Link(number, "Aunt", each.path, each.last, world.no_links, each.accepted, opener)
        for number, each in enumerate(world.held)
        for opener in [each.opener and subject_in(world, each.opener)]
    )


def decisions_in(world, user, address=None, service="http"):
    subject = subject_in(world, user)._replace(links=links_in(world))
    return {
        (path, right): decide(subject, target, Question(NOW.date(), right, address, service))
        for path in PATHS
        for target in [target_in(world, path)]
        for right in "RW"
    }


def test_the_decision_agrees_with_the_naive_model():
    met = Counter()

    @settings(max_examples=500)
    @given(worlds.worlds(), worlds.users(), worlds.addresses, st.sampled_from(["http", "telnet"]))
    def agree(world, someone, address, service):
        for user in (None, someone):
            for (path, right), decision in decisions_in(world, user, address, service).items():
                expected = naive.answer(world, user, path, right, NOW, address, service)
                reason = "allow" if decision.allowed else decision.reason
                assert (reason, decision.concealed) == expected, (user, path, right)
                met[decision.reason] += 1

    agree()
    assert len(met) == 14, "the generated cases must reach every reason"


def test_the_decision_agrees_with_the_naive_model_for_holders_of_links():
    met = Counter()

    @settings(max_examples=120)
    @given(
        worlds.worlds(),
        worlds.users(),
        worlds.addresses,
        worlds.held_links(),
        worlds.rarely_one(PATHS),
    )
    def agree(bare, someone, address, held, no_links):
        world = replace(bare, held=held, no_links=no_links)
        for user in (None, someone):
            without = decisions_in(bare, user, address)
            for (path, right), decision in decisions_in(world, user, address).items():
                expected = naive.answer(world, user, path, right, NOW, address, "http")
                reason = "allow" if decision.allowed else decision.reason
                assert (reason, decision.concealed) == expected, (user, path, right)
                if without[path, right].allowed:
                    assert decision == without[path, right], "a link takes nothing away"
                met[decision.reason, decision.link is not None] += 1

    agree()
    assert {reason for reason, by_link in met if by_link} == {"link", "agreement"}


@settings(max_examples=30)
@given(worlds.worlds(), worlds.users(), st.sampled_from(worlds.USER_IDS))
def test_an_asserted_address_gives_nothing_even_where_a_rule_spells_it(world, user, invited):
    """Invitations themselves meet the model in tests/gateway/sharing/test_model.py."""
    address = f"{invited.partition(':')[2]}@example.org"
    spelt = [naive.Line("/", f"U:{home}:{address}", "R") for home in ("INL_LA", "MPI_LA")]
    plain, named = subject_in(world, user), replace(world, rules=[*world.rules, *spelt])
    person = replace(plain.person, attributes={**plain.person.attributes, "email": [address]})
    asserting = subject_for(person, lambda _keys: (), NOW)
    subject = plain._replace(
        person=person,
        grant_keys=plain.grant_keys | asserting.grant_keys,
        deny_keys=plain.deny_keys | asserting.deny_keys,
    )
    for path in PATHS:
        decision = decide(subject, target_in(named, path), Question(NOW.date()))
        expected, _ = naive.answer(world, user, path, "R", NOW, None, "http")
        assert ("allow" if decision.allowed else decision.reason) == expected


def test_a_link_does_not_work_at_a_copy():
    link = Link(1, "Aunt", "/", date.max, accepted=frozenset(worlds.TEXTS))
    copy = Node("/a.wav", origin=Origin(NOW.replace(year=2099)))
    holder, question = ANONYMOUS._replace(links=(link,)), Question(NOW.date())
    assert decide(holder, Target([Node("/a.wav"), Node("/")]), question).reason == "link"
    assert decide(holder, Target([copy, Node("/")]), question).reason == "sign-in"


@given(worlds.worlds(), worlds.users(), worlds.addresses, st.randoms())
def test_order_and_repetition_of_rules_do_not_matter(world, user, address, random):
    doubled = world.rules * 2
    random.shuffle(doubled)
    shuffled = replace(world, rules=doubled, members=world.members[::-1])
    assert decisions_in(shuffled, user, address) == decisions_in(world, user, address)


@given(worlds.worlds(), worlds.users(), worlds.lines(), worlds.addresses)
def test_a_deny_never_gives_and_a_grant_never_takes(world, user, line, address):
    before = decisions_in(world, user, address)
    after = decisions_in(replace(world, rules=[*world.rules, line]), user, address)
    for key in before:
        less, more = (after, before) if line.rights == "DENY" else (before, after)
        assert more[key].allowed or not less[key].allowed


@given(worlds.worlds(), worlds.users(), worlds.addresses)
def test_nothing_is_allowed_without_a_grant_a_level_or_a_role(world, user, address):
    bare = replace(world, rules=[], levels={}, managers=[])
    assert not any(each.allowed for each in decisions_in(bare, user, address).values())


def test_the_answer_names_the_deciding_node_the_rule_and_the_next_step():
    world = naive.World(
        worlds.RESOURCES, [naive.Line("/a", "U:INL_LA:anna", "R", declaration="usage")]
    )
    anna = naive.User(["inl_la:ANNA"], accepted=frozenset({"access"}))
    decision = decisions_in(world, anna)["/a/c.wav", "R"]
    assert (decision.reason, decision.node, decision.next_step) == ("agreement", "/a", "agree")
    assert (decision.rule.declaration, decision.agreements) == ("usage", ("conduct", "usage"))


def test_an_embargo_ends_when_the_last_one_on_the_path_does():
    levels = {
        ("/a", None): ("closed", date(2030, 1, 1), "open"),
        ("/a/b", "audio"): ("closed", date(2028, 1, 1), "open"),
    }
    decision = decisions_in(naive.World(worlds.RESOURCES, levels=levels), None)[
        "/a/b/song.wav", "R"
    ]
    assert (decision.reason, decision.last_day) == ("embargoed", date(2030, 1, 1))


@pytest.mark.parametrize("right", ["", "RW", "r", "DENY"])
def test_an_unknown_right_is_an_error(right):
    with pytest.raises(ValueError, match="no such right"):
        decide(ANONYMOUS, Target([Node("/")]), Question(NOW.date(), right))
