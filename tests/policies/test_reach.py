"""An application never has more than its user, nor more than everyone outside its reach."""

from datetime import date

from hypothesis import given
from hypothesis import strategies as st

from policies import ANONYMOUS, Level, LevelSetting, Node, Person, Question, Subject, Target, decide
from policies.notation import parse_rules
from policies.paths import lineage
from policies.principals import GUEST, user_key
from policies.reach import Reach

PATH, ADA = "/a/b", user_key("INL_LA:ada")
RULES = ["U:ada R", "U:ada RW", "U:ada DENY", "G:Guest R"]

tops = st.frozensets(st.sampled_from([*lineage(PATH), "/a/b2", "/c"]), max_size=1)


@st.composite
def nodes(draw, path):
    level = draw(st.none() | st.sampled_from(Level))
    bodies = draw(st.lists(st.sampled_from(RULES), max_size=1))
    return Node(
        path,
        levels=level and {None: LevelSetting(level)},
        rules=[rule for body in bodies for rule in parse_rules(body, "INL_LA")],
        managers=draw(st.sampled_from([(), (), (), [ADA]])),
        hidden=draw(st.sampled_from([False, False, True])),
    )


@given(
    st.tuples(*map(nodes, lineage(PATH))), st.builds(Reach, tops, tops, tops), st.sampled_from("RW")
)
def test_reach_only_takes_away(steps, reach, right):
    keys = frozenset({GUEST, ADA})
    user = Subject(Person(["INL_LA:ada"], accepted=frozenset({"access", "conduct"})), keys, keys)
    target, question = Target(steps), Question(date(2027, 1, 1), right)
    own, public = decide(user, target, question), decide(ANONYMOUS, target, question)
    limited = decide(user._replace(reach=reach), target, question)
    assert own.allowed or not limited.allowed
    assert limited.concealed or not own.concealed
    named = reach.write | (reach.read | reach.manage if right == "R" else set())
    if named.isdisjoint(lineage(PATH)):
        assert limited.allowed == (public.allowed and own.allowed)
        assert right == "W" or limited.concealed or not public.concealed
    elif reach.manage.isdisjoint(lineage(PATH)):
        assert limited.reason != "manager"
    else:
        assert limited == own
