"""Small archives for Hypothesis, few enough in names that rules and people keep meeting."""

from datetime import UTC, datetime, timedelta
from ipaddress import ip_address

from hypothesis import strategies as st

from tests.policies.naive import Held, Line, User, World

RESOURCES = {
    "/a/b/song.wav": ("audio", None),
    "/a/b/song.eaf": ("annotation", "gloss"),
    "/a/b/tale.wav": ("audio", None),
    "/a/c.wav": ("audio", None),
    "/ab/words.lift": ("lexicon", None),
}
PATHS = ["/", "/a", "/a/b", "/ab", *RESOURCES]
USER_IDS = ["INL_LA:anna", "MPI_LA:anna", "MPI_LA:Ben"]
GROUPS = ["G:One", "G:Two", "G:Three"]
LEVELS = ["open", "registered", "academic", "restricted", "closed"]
TEXTS = ["access", "conduct", "special", "usage"]
NOW = datetime(2027, 3, 10, 12, tzinfo=UTC)

pick = st.sampled_from


def seldom(values):
    return st.one_of(st.none(), st.none(), pick([None, *values]))


def some(values, most):
    return st.frozensets(pick(values), max_size=most)


def days(now, first=-2):
    return seldom([now.date() + timedelta(days=n) for n in range(first, 3)])


def rarely_one(values):
    return seldom(values).map(lambda value: frozenset([value] if value else []))


addresses = seldom([ip_address(each) for each in ("192.0.2.7", "192.0.3.7", "2001:db8::1")])
_people = (
    [f"U:{each}" for each in USER_IDS] + GROUPS + ["G:Registered", "G:Academic", "domain:mpi.nl"]
)


@st.composite
def lines(draw, now=NOW):
    subject = draw(pick([*_people, "G:Guest", "net:192.0.2.0/24", "net:2001:db8::/32"]))
    rights = draw(pick(["R", "R", "R", "RW", "W", "X", "DENY", "-"]))
    first, last = draw(days(now)), draw(days(now))
    anonymous = subject.startswith("net:") and rights != "DENY" and draw(st.booleans())
    signs_in = rights != "DENY" and not anonymous and subject != "G:Guest"
    return Line(
        draw(pick(PATHS[:4] + PATHS)),
        subject,
        rights,
        draw(seldom(["audio", "annotation"])),
        draw(seldom(["gloss"])),
        draw(seldom(["telnet", "http"])),
        first if not (first and last and first > last) else None,
        last,
        anonymous,
        draw(seldom(["usage"])) if signs_in else None,
    )


@st.composite
def level_settings(draw, now=NOW):
    level, last = draw(pick(LEVELS)), draw(days(now))
    return level, last, last and draw(pick([each for each in LEVELS if each != level]))


@st.composite
def users(draw, now=NOW):
    return User(
        draw(st.lists(pick([*USER_IDS, "MPI_LA:BEN", "SOASLA:cy"]), min_size=1, max_size=2)),
        draw(pick([now, now, now - timedelta(days=29), now - timedelta(days=30), None])),
        draw(pick(["mpi.nl", "inl.nl", None])),
        draw(pick([(), ("phonetics",)])),
        draw(st.booleans()),
        draw(pick([False] * 7 + [True])),
        draw(days(now)),
        draw(st.one_of(st.just(frozenset(TEXTS)), some(TEXTS, 4))),
        draw(rarely_one([("/a", None), ("/a/b", "audio")])),
        draw(st.booleans()),
    )


def held_links(now=NOW):
    link = st.builds(
        Held,
        pick(PATHS[:4] + PATHS),
        pick([now.date() + timedelta(days=n) for n in (-1, 0, 0, 5)]),
        st.one_of(st.just(frozenset(TEXTS)), some(TEXTS, 3)),
        st.one_of(st.none(), users(now)),
    )
    return st.lists(link, min_size=1, max_size=2).map(tuple)


def worlds(now=NOW):
    members = st.tuples(
        pick([*GROUPS, "G:Academic"]), pick([*_people, "class:phonetics@mpi.nl"]), days(now)
    )
    level_keys = st.tuples(pick(PATHS), seldom(["audio"]))
    return st.builds(
        World,
        resources=st.just(RESOURCES),
        rules=st.lists(lines(now), min_size=2, max_size=10),
        levels=st.dictionaries(level_keys, level_settings(now), max_size=4),
        members=st.lists(members, max_size=6),
        managers=st.lists(st.tuples(pick(PATHS), pick(USER_IDS)), max_size=1),
        conducts=st.dictionaries(pick(PATHS), st.just("special"), max_size=1),
        withdrawn=rarely_one(PATHS[2:]),
        hidden=rarely_one(PATHS[1:4]),
        needs_factor=rarely_one(PATHS),
        managers_need_factor=pick([False, False, True]),
        isolated=some(PATHS, 1),
        requires=pick([{}, {"/a/b/song.eaf": ["/a/c.wav", "/ab/words.lift"]}]),
    )


def written(subject):
    """A subject of the naive model, in the notation."""
    kind, _, name = subject.partition(":")
    value, _, scope = name.partition("@")
    forms = {
        "net": f"U:{name}",
        "domain": f'U:domain="{name}"',
        "class": f"A:classes={value} scope={scope}",
    }
    return forms.get(kind, subject)


def text_of(line):
    conditions = {
        "type=": line.type,
        "layer=": line.layer,
        "S:": line.service,
        "from=": line.first,
        "until=": line.last,
        "declaration=": line.declaration,
    }
    words = [f"{name}{value}" for name, value in conditions.items() if value]
    return " ".join(
        [
            f"{line.path}:",
            written(line.subject),
            line.rights,
            *words,
            *["anonymous"] * line.anonymous,
        ]
    )
