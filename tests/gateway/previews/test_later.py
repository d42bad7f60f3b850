"""A preview says what changes, and when."""

from tests.gateway.requests.test_requests import day
from tests.peers import Form


def later(site, kind, **fields):
    result = site.change("mona", kind, preview=True, **fields)
    return [
        (
            each["day"],
            each["effects"] and [(e["who"], e["gains"], e["loses"]) for e in each["effects"]],
        )
        for each in result["later"]
    ]


def page_for(site, **fields):
    browser = site.browser("mona")
    token = Form.on(browser.get("/manage/usage/digest")).fields["csrf_token"]
    return browser.post("/manage/changes", data=fields | {"csrf_token": token}).text


def test_a_grant_for_next_term(managed):
    grant = {"path": "/corpus/songs", "subjects": "U:anna", "starts": day(60), "until": day(150)}
    assert later(managed, "grant", **grant) == [(day(60), [("INL_LA:anna", 2, 0)]), (day(151), [])]
    page = page_for(managed, change="grant", **grant)
    assert f"access from {day(60)}" in page
    assert f"From {day(151)} on" in page
    said = managed.damlr("grant", "/corpus", "U:anna", "R", "--from", day(60), "--dry-run").stdout
    assert f"From {day(60)}:\nKIND" in said


def test_a_grant_under_an_embargo_and_one_that_is_cut_short(managed):
    managed.damlr("level", "/corpus", "closed", "--until", day(9), "--then", "restricted")
    grant = {"path": "/corpus/songs", "subjects": "U:anna"}
    assert later(managed, "grant", **grant) == [(day(10), [("INL_LA:anna", 2, 0)])]
    managed.change("mona", "grant", **grant)
    assert later(managed, "grant", **grant, until=day(99)) == [(day(100), [("INL_LA:anna", 0, 2)])]


def test_a_membership_that_ends(managed):
    managed.change("mona", "add-members", group="Team", members=["U:anna"], at="/corpus")
    managed.change("mona", "grant", path="/corpus/songs", subjects="G:Team")
    found = later(managed, "add-members", group="Team", members=["U:anna"], until=day(5))
    assert found == [(day(6), [("INL_LA:anna", 0, 2)])]


def test_only_the_first_dates_are_worked_out(managed):
    text = "".join(f"/corpus: U:user{n} R from={day(n)}\n" for n in range(1, 9))
    found = later(managed, "load-rules", text=text)
    assert (len(found), found[-1]) == (4, (day(4), None))


def test_a_new_title_is_shown_beside_the_old(managed):
    managed.damlr("node", "set", "/corpus", "--title", "Old songs")
    page = page_for(managed, change="configure-node", path="/corpus", title="<New> songs")
    assert '">Old songs</td>' in page
    assert '">&lt;New&gt; songs</td>' in page
    said = managed.damlr("node", "set", "/corpus", "--title", "New", "--dry-run").stdout
    assert 'title changes from "Old songs" to "New"' in said
    page = page_for(managed, change="set-procedure", path="/corpus", mode="archive", approve="Team")
    assert '">Team</td>' in page
