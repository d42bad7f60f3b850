from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from policies import NotationError, format_rule, parse_line
from policies.names import parse_name
from policies.paths import parse_path
from policies.principals import parse_address, parse_principal
from tests.policies import worlds


def canonical(line):
    path, rules = parse_line(line, "INL_LA")
    return [format_rule(path, rule) for rule in rules]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("/cgn: U:INL_LA:remco,G:Full RW", ["/cgn: U:INL_LA:remco RW", "/cgn: G:Full RW"]),
        ("/cgn/: u:remco , g:guest wr", ["/cgn: U:INL_LA:remco RW", "/cgn: G:Guest RW"]),
        ("/a: G:T R until=2027-06-30  # a note", ["/a: G:T R until=2027-06-30"]),
        ("/a: G:T R S:Telnet", ["/a: G:T R S:telnet"]),
        ("/a: U:132.229.188.0 – 132.229.188.100 R", ["/a: U:132.229.188.0-132.229.188.100 R"]),
        ("/a: U:2001:db8::1 - 2001:db8::ff R", ["/a: U:2001:db8::1-2001:db8::ff R"]),
        ("/a: U:192.0.2.0/24 R anonymous", ["/a: U:192.0.2.0/24 R anonymous"]),
        ("/a: U:192.0.2.1 -", ["/a: U:192.0.2.1 -"]),
        ("/a: U:domain=“MPI.nl” R", ['/a: U:domain="mpi.nl" R']),
        ("/a: G:Students deny TYPE=Audio", ["/a: G:Students DENY type=audio"]),
        ("/a b: c #1: G:Guest –", ["/a b: c #1: G:Guest -"]),
        ('"/a: G:b": G:T R', ['"/a: G:b": G:T R']),
    ],
)
def test_forms_that_are_read(line, expected):
    assert canonical(line) == expected


@pytest.mark.parametrize("line", ["", "   ", "# /a: G:Guest R"])
def test_blank_lines_and_comments_hold_no_rule(line):
    assert parse_line(line, "INL_LA") is None


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("/a G:T R", "not a rule"),
        ("a: G:T R", "begin with /"),
        ("/a/../b: G:T R", r"\.\. segment"),
        ("/a: G:T", "rights are missing"),
        ("/a: G:T READ", "not a right"),
        ("/a: G:T R DENY", "not a condition"),
        ("/a: G:T G:U R", "not a right"),
        ("/a: G:T,anna R", "must begin with U:"),
        ("/a: G:T R until=01/02/2027", "ambiguous"),
        ("/a: G:T R until=2027-02-30", "no such date"),
        ("/a: G:T R untill=2027-02-03", "not a condition"),
        ("/a: G:T R from=2028-01-01 until=2027-01-01", "is after"),
        ("/a: G:T DENY type=audio type=video", "repeats"),
        ("/a: G:T DENY type=wav", "not a type"),
        ("/a: G:T R anonymous", "only with a grant to a network"),
        ("/a: G:Guest R declaration=usage", "people who sign in"),
        ("/a: U:192.0.2.1/24 R", "not a network"),
        ("/a: U:192.0.2.* R", "not an IP address"),
        ("/a: U:192.0.2.9-192.0.2.1 R", "upward"),
        ("/a: U:MPI:anna R", "not a federation ID"),
        ("/a: U:Kate R".replace("K", "\u212a"), "not a userID"),
        ("/a: G:T R " + "x" * 100_000, "characters long"),
        ("/a" * 65 + ": G:T R", "levels deep"),
    ],
    ids=lambda value: value[:40],
)
def test_faults_are_named(line, complaint):
    with pytest.raises(NotationError, match=complaint):
        parse_line(line, "INL_LA")


@given(worlds.lines(), st.text(' :#"\\/UGé.a', max_size=12))
def test_what_is_written_reads_back_the_same(line, name):
    [rule] = parse_line(worlds.text_of(line), "INL_LA")[1]
    try:
        path = parse_path(f"/{name}")
    except NotationError:
        path = line.path
    assert parse_line(format_rule(path, rule), "MPI_LA") == (path, [rule])


PIECES = [
    "/a",
    ":",
    " ",
    "U:",
    "G:",
    "A:",
    ",",
    "R",
    "DENY",
    "-",
    "–",
    "=",
    '"',
    "#",
    "1.2.3.4",
    "::1",
    "/8",
    "until",
    "domain",
    "2027-01-01",
    "S:",
    "\0",
    "é",
]


@settings(max_examples=500)
@given(st.lists(st.sampled_from(PIECES), max_size=10).map("".join))
def test_any_text_is_refused_by_name_or_reads_back_the_same(tail):
    for line in (tail, f"/a: U:{tail}", f"/a: G:T {tail}"):
        written = []
        with suppress(NotationError):
            written = canonical(line) if parse_line(line, "INL_LA") else []
        assert [canonical(each) for each in written] == [[each] for each in written]


def test_an_ipv4_client_on_a_dual_stack_socket_is_in_its_network():
    network = parse_principal("U:192.0.2.0/24", "INL_LA")
    assert network.covers(parse_address("::ffff:192.0.2.7"))
    assert not network.covers(parse_address("::192.0.2.7"))


def test_a_layer_in_any_letter_reads_back_and_matches_itself():
    letters = (each for each in map(chr, range(0x20000)) if each.isalnum())
    for letter in (each for each in letters if each.casefold() != each):
        path, [rule] = parse_line(f"/a: U:x R layer=A{letter}", "INL_LA")
        assert parse_line(format_rule(path, rule), "INL_LA") == (path, [rule])
        assert rule.holds_for(None, parse_name(f"a{letter}", "layer"), "http", date.min)


def test_a_name_that_outgrows_its_limit_when_folded_is_refused():
    with pytest.raises(NotationError, match="not a service name"):
        parse_line(f"/a: U:x R S:{'ß' * 100}", "INL_LA")


@pytest.mark.parametrize("identifier", ["a-domain=", "domain=", "type=", "a+until="])
def test_a_user_id_that_ends_like_a_condition_reads_back(identifier):
    _, [rule] = parse_line(f"/a: U:INL_LA:{identifier} DENY type = audio", "INL_LA")
    assert (rule.subject.name, rule.denies, rule.type) == (f"INL_LA:{identifier}", True, "audio")
