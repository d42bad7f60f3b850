"""The managers' pages need no rule notation, and keep what was typed."""

import pytest

from tests.gateway.previews.test_later import page_for
from tests.peers import Form


@pytest.mark.parametrize(
    ("subject", "words"),
    [
        ("U:anna", "them"),
        ("G:Registered", "the group Registered"),
        ('U:domain="mpi.nl"', "anyone from mpi.nl"),
        ("U:192.0.2.0/24", "the network 192.0.2.0"),
    ],
)
def test_the_readers_page_gives_a_rule_in_words(managed, subject, words):
    managed.damlr("grant", "/corpus", subject, "R", "--until", "2099-06-30")
    page = managed.browser("mona").get("/manage/readers?path=/corpus").text
    assert f"/corpus is shared with {words}" in page
    assert ("Through 2099-06-30" in page, "until=" in page) == (True, False)


def test_a_preview_gives_the_old_and_the_new_rule_in_words(managed):
    managed.damlr("grant", "/corpus", "U:anna", "R")
    page = page_for(managed, change="grant", path="/corpus", subjects="U:anna", until="2099-06-30")
    assert (page.count("INL_LA:anna: Read"), "Through 2099-06-30" in page) == (2, True)
    assert "<pre>" not in page


def test_a_denial_is_explained_in_words(managed):
    managed.damlr("grant", "/corpus", "U:anna", "DENY")
    page = managed.browser("mona").get("/manage/explain?path=/corpus&user=anna").text
    assert "Access to /corpus is denied to them." in page


@pytest.mark.parametrize(
    "typed",
    [
        {"change": "grant", "subjects": "G:", "rights": "DENY", "until": "2099-06-30"},
        {"change": "set-level", "level": "closed", "type": "audio", "until": "2099-06-30"},
        {"change": "set-procedure", "mode": "closed", "approve": "Team", "declaration": "usage"},
        {"change": "configure-node", "title": "long " * 300, "description": "Sung at dusk"},
        {"change": "withdraw", "note": "long " * 2001 + "."},
    ],
    ids=lambda typed: typed["change"],
)
def test_a_refused_form_comes_back_as_it_was_typed(managed, typed):
    mona, typed = managed.browser("mona"), typed | {"path": "/corpus/songs"}
    token = Form.on(mona.get("/manage/usage/digest")).fields["csrf_token"]
    page = mona.post("/manage/changes", data=typed | {"csrf_token": token})
    assert page.is_client_error
    [again] = (each.fields for each in Form.all_on(page) if "change" in each.fields)
    assert {name: value for name, value in again.items() if value and name != "csrf_token"} == typed
