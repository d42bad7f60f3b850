"""No server's reading of a path that passes may lead to another node than ours."""

import posixpath
import re
import unicodedata
from urllib.parse import unquote

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gateway.access.path_lookup import deepest_known_node, names_in, require_one_slash, stem_of
from gateway.base.errors import InputError
from gateway.base.routes import route_of, url_of
from policies.paths import lineage, name_of, parent_of

TREE = {"/", "/open", "/open/sé", "/open/secret", "/secret"}
WORDS = [
    "open",
    "secret",
    "SECRET",
    "x",
    "se%CC%81",
    "s%C3%A9",
    "%73ecret",
    "%2573ecret",
    "%C5%BFecret",
]
MARKS = ["/", "/", "/", "//", "%2F", "%252f", "\\", "%5C", ";a", ".", "..", "%2e", "%20", "::$DATA"]

QUIRKS = [
    unquote,
    unquote,
    lambda path: path.replace("\\", "/"),
    lambda path: re.sub(";[^/]*", "", path),
    lambda path: re.sub(r"::\$DATA", "", path),
    lambda path: re.sub(r"(?<=[^/.])[. ]+(?=/|$)", "", path),
    lambda path: unicodedata.normalize("NFKC", path),
    lambda path: path.upper().lower(),
    lambda path: posixpath.normpath(re.sub("/+", "/", path)),
]


def deepest(raw):
    names = names_in(raw)
    require_one_slash(names)
    found = deepest_known_node(
        names,
        lambda path: path if path in TREE else None,
        lambda path: {stem_of(name_of(each)) for each in TREE - {"/"} if parent_of(each) == path},
    )
    return found and found[0]


@settings(max_examples=800)
@given(
    st.sampled_from(["/", "/open/"]),
    st.lists(st.sampled_from(WORDS + MARKS), max_size=5),
    st.lists(st.sampled_from(QUIRKS), max_size=5),
)
def test_every_reading_of_a_path_that_passes_has_the_same_node(start, parts, quirks):
    path = start + "".join(parts)
    try:
        ours = deepest(path)
    except InputError:
        return
    for quirk in [*quirks, unquote, QUIRKS[6]]:
        path = quirk(path)
    theirs = next(each for each in lineage(path.rstrip("/") or "/") if each in TREE)
    assert ours in (None, theirs)


@pytest.mark.parametrize(
    "raw",
    ["/open/", "/open/a%2Fb", "/open/a//b", "/open/x;jsessionid=1", "/open/100%25", "/%6Fpen/.x"],
)
def test_what_can_be_read_in_only_one_place_passes(raw):
    assert deepest(raw) == "/open"


@pytest.mark.parametrize(
    "raw",
    [
        "open",
        "/a%zz",
        "/a%u002e",
        "/a%ff",
        "/a%00",
        "/a%2500",
        "/a#b",
        "/a b",
        "/a" * 201,
        "/%" + "25" * 9,
    ],
)
def test_what_is_no_path_is_refused(raw):
    with pytest.raises(InputError):
        names_in(raw)


@given(st.lists(st.sampled_from(["/", "r", "damlr", "me", "\\", "?", "x"])).map("".join))
def test_a_moved_route_is_found_again_and_stays_on_this_host(rest):
    for route in (f"/{rest}", f"/r/{rest}"):
        url = url_of(route, "/damlr")
        assert route_of(url, "/damlr") == route
        assert not url.startswith(("//", "/\\"))
