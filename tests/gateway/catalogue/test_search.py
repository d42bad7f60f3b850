import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gateway.archive.actors import OPERATOR
from gateway.catalogue import index, search
from gateway.catalogue.search_words import fold
from gateway.holds import moving
from gateway.tree import editing as tree
from tests.gateway.importing.deposits import COAST, bring

TIDE, MULI = ["tide", "tide.wav", "tide.eaf"], ["muli", "muli.mp4"]


def found(site, user=None, address="127.0.0.1", **query):
    reply = site.script(user, address=address).get("/api/v1/search", params=query)
    return [hit["name"] for hit in reply.raise_for_status().json()["items"]]


@pytest.mark.parametrize(
    ("query", "names"),
    [
        ({"q": "GUNTHER"}, TIDE),
        ({"q": "Gu\u0308nther's"}, TIDE),
        ({"q": "tromso nets"}, TIDE),
        ({"q": '"mending nets"'}, TIDE),
        ({"q": '"nets mending"'}, []),
        ({"q": "mend"}, TIDE),
        ({"q": '"mend"'}, TIDE),
        ({"q": '"mends"'}, []),
        ({"q": "men"}, []),
        ({"q": "mendin*"}, TIDE),
        ({"q": "mend*"}, TIDE),
        ({"q": "纳西"}, MULI),
        ({"q": "故事"}, MULI),
        ({"q": "族"}, MULI),
        ({"q": "西纳"}, []),
        ({"q": "frisian"}, TIDE),
        ({"q": "tide"}, [*TIDE, *MULI]),
        ({"q": "tide", "type": "audio"}, ["tide.wav"]),
        ({"q": "tide", "type": "collection"}, ["tide", "muli"]),
        ({"language": "NRU"}, MULI),
        ({"language": "fy"}, TIDE),
        ({"language": "western frisian", "type": "annotation"}, ["tide.eaf"]),
        ({"q": "voices", "archive": "inl_la", "type": "collection"}, ["coast", "muli", "tide"]),
        ({"q": "voices", "archive": "MPI_LA"}, []),
        ({"q": "tide OR voices"}, []),
        ({"q": "*"}, []),
        ({}, []),
    ],
)
def test_what_a_query_finds(shared_site, query, names):
    assert found(shared_site, **query) == names


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        ("strasse", "Straße"),
        ("lodz", "Łódź"),
        ("imdi", "İmdı"),
        ("ΟΔΟΣ", "οδός"),
        ("abc", "ＡＢＣ"),
    ],
)
def test_case_and_accents_are_ignored(typed, written):
    assert fold(typed) == fold(written)


def test_vowel_signs_are_letters():
    assert (fold("काम") != fold("कम"), len(fold("काम").split())) == (True, 1)


@settings(max_examples=80)
@given(st.text(st.sampled_from('"*():^-+{} aNOT纳\0\u0301'), max_size=12), st.text(max_size=3))
def test_no_query_is_syntax(shared_site, text, language):
    assert shared_site.browser().get("/search", params={"q": text, "language": language}).is_success


def test_a_query_and_its_cursor_are_bounded(shared_site):
    for query in ({"q": "a " * 5 + "纳" * 40}, {"q": "tide", "after": "x"}):
        for route in ("/search", "/api/v1/search"):
            assert shared_site.browser().get(route, params=query).status_code == 400


def test_pages_follow_on_from_titles_to_descriptions(shared_site):
    names, after = [], ""
    while after is not None:
        query = {"q": "tide", "limit": 1, "after": after}
        page = shared_site.script().get("/api/v1/search", params=query).json()
        names, after = [*names, [hit["name"] for hit in page["items"]]], page["next"]
    assert names == [[name] for name in [*TIDE, *MULI]]


@pytest.mark.parametrize("most_places", [200, 0])
def test_what_i_can_open_is_what_the_decision_allows(corpus, monkeypatch, most_places):
    monkeypatch.setattr(search, "MAX_GRANTED_PLACES", most_places)
    corpus.damlr("level", "/corpus/songs", "registered")
    corpus.damlr("grant", "/corpus/stories", "U:ada", "R")
    corpus.damlr("grant", "/corpus/stories/elders", "U:ada", "DENY")
    corpus.damlr("grant", "/corpus/stories/elders", "U:192.0.2.0/24", "R", "--anonymous")
    query = {"type": "audio", "openable": True}
    assert found(corpus, **query) == []
    assert found(corpus, address="192.0.2.7", **query) == ["oath.wav"]
    assert found(corpus, "bob", **query) == ["lullaby.wav"]
    assert found(corpus, "ada", **query) == ["lullaby.wav", "flood.wav"]


def test_a_search_that_turns_down_many_says_where_to_go_on(corpus, monkeypatch):
    monkeypatch.setattr(search, "MAX_EXAMINED", 2)
    monkeypatch.setattr(search, "MAX_DECIDED", 0)
    corpus.damlr("grant", "/corpus", "U:ada", "R", "--type", "lexicon")
    names, after, pages = [], "", 0
    while after is not None:
        query = {"openable": True, "after": after}
        page = corpus.script("ada").get("/api/v1/search", params=query).json()
        names, after, pages = (
            names + [hit["name"] for hit in page["items"]],
            page["next"],
            pages + 1,
        )
    assert (names, pages > 3) == (["words.lift"], True)


@pytest.mark.parametrize("index_is_behind", [False, True])
def test_hidden_is_found_only_by_those_it_admits_and_withdrawn_by_none(
    site, monkeypatch, index_is_behind
):
    bring(site, COAST)
    site.damlr("grant", "/c/coast/muli", "U:ada", "R")
    with site.archive.write() as tx:
        tree.configure(tx, OPERATOR, "/c/coast/muli", hidden=True)
        tree.withdraw(tx, OPERATOR, "/c/coast/tide")
    if index_is_behind:
        monkeypatch.setattr(index, "catch_up_briefly", lambda archive: None)
    assert [found(site, user, q="tide") for user in (None, "bob", "ada")] == [[], [], MULI]


def test_the_index_follows_changes_made_anywhere(corpus):
    with corpus.archive.write() as tx:
        tree.describe(tx, OPERATOR, "/corpus/songs", "Cradle music", None)
    assert found(corpus, q="cradle") == ["songs", "lullaby.eaf", "lullaby.wav"]
    with corpus.archive.write() as tx:
        moving.move_node(tx, OPERATOR, "/corpus/stories/flood.wav", "/corpus/songs/deluge.wav")
    corpus.run_jobs()
    assert (found(corpus, q="flood"), found(corpus, q="deluge cradle")) == ([], ["deluge.wav"])


def test_a_search_does_not_wait_for_a_writer(corpus):
    corpus.damlr("level", "/corpus", "open")
    client = corpus.script()
    with corpus.archive.write():
        assert len(client.get("/api/v1/search?q=flood").json()["items"]) == 1
