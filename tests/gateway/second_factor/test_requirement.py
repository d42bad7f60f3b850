"""Nothing is a way round a required second factor."""

from contextlib import closing

import pytest

from tests.oauth import App, with_token
from tests.partners import answering, befriend, catch_up, handle_of
from tests.peers import Form
from tests.site import Site

SONG, WORDS = "/r/corpus/songs/lullaby.wav", "/r/corpus/words.lift"
ANY = {"Accept": "*/*"}


@pytest.fixture
def guarded(site):
    site.deposit()
    for name in ("anna", "mona", "otto"):
        site.person(name)
    site.damlr("grant", "/corpus", "U:anna", "R")
    site.damlr("manager", "add", "/corpus", "mona")
    site.damlr("manager", "add", "/corpus/stories", "otto")
    site.damlr("second-factor", "require", "/corpus/songs")
    return site


def reason(reply):
    return "allow" if reply.is_success else reply.json()["reason"]


def change(browser, **fields):
    token = Form.on(browser.get("/browse/")).fields["csrf_token"]
    return browser.post(
        "/api/v1/changes", json={"changes": [fields]}, headers={"X-CSRFToken": token}
    )


def test_only_the_subtree_needs_it_and_the_next_step_is_given(guarded):
    script = guarded.script("anna")
    refusal = script.get(SONG)
    assert (refusal.status_code, reason(refusal)) == (403, "second-factor")
    assert refusal.json()["next"].startswith(f"{guarded.url}/login/second-factor?next=")
    assert reason(script.get(WORDS)) == "allow"
    assert reason(guarded.browser("anna", second_factor=True).get(SONG)) == "allow"
    assert reason(guarded.browser("otto", second_factor=True, headers=ANY).get(SONG)) == "no-grant"
    assert guarded.json("second-factor", "list") == [{"path": "/corpus/songs", "of": "everyone"}]
    explained = guarded.json("explain", "anna", SONG[2:])
    assert (explained["allowed"], explained["second_factor"]) == (True, True)
    assert (
        guarded.json("node", "show", "/corpus/songs")["levels"]
        == guarded.json("node", "show", "/corpus")["levels"]
    )
    guarded.damlr("second-factor", "lift", "/corpus/songs")
    assert reason(script.get(SONG)) == "allow"
    guarded.damlr("second-factor", "lift", "/corpus/songs", status=1)
    guarded.damlr("second-factor", "require", status=2)


@pytest.mark.parametrize(
    "opening",
    [
        "level /corpus/songs open",
        "grant /corpus G:Guest R",
        "grant /corpus U:127.0.0.0/8 R --anonymous",
    ],
)
def test_nothing_is_read_without_signing_in(guarded, opening):
    guarded.damlr(*opening.split())
    assert reason(guarded.script().get(SONG)) == "sign-in"
    assert reason(guarded.script("otto").get(SONG)) == "second-factor"
    assert reason(guarded.browser("otto", second_factor=True).get(SONG)) == "allow"
    assert "all denied" in guarded.damlr("readers", "/corpus/songs", "--apache", "require").stdout


def test_no_link_can_be_made_there(guarded):
    link = ["link", "create", SONG[2:], "--label", "Aunt", "--until", "2030-01-01"]
    assert "needs a second factor" in guarded.damlr(*link, status=1).output


@pytest.mark.parametrize(("used", "expected"), [(False, "second-factor"), (True, "allow")])
def test_tokens_and_applications_have_what_the_session_that_made_them_had(guarded, used, expected):
    browser = guarded.browser("anna", second_factor=used, follow_redirects=False)
    page = browser.submit(browser.get("/me/tokens"), label="laptop")
    tokens = [{"access_token": "damlr_" + page.text.split("damlr_")[1][:43]}]

    app = App(guarded, "annex", "--device", scope="read:/")
    session, url, verifier = app.begin("read:/")
    back = browser.submit(browser.get(url), decision="allow").headers["Location"]
    endpoint = app.metadata["token_endpoint"]
    tokens.append(
        session.fetch_token(endpoint, authorization_response=back, code_verifier=verifier)
    )
    assert reason(with_token(guarded, tokens.pop()).get(SONG)) == expected
    tokens.append(session.refresh_token(endpoint))

    device = app.post("/oauth/device_authorization", scope="read:/").json()
    browser.submit(browser.get(device["verification_uri_complete"]), decision="allow")
    kind = "urn:ietf:params:oauth:grant-type:device_code"
    tokens.append(
        app.post("/oauth/token", grant_type=kind, device_code=device["device_code"]).json()
    )

    guarded.browser("anna", second_factor=True).get(SONG)  # another session lends them nothing
    assert [reason(with_token(guarded, each).get(SONG)) for each in tokens] == [expected] * 3


def test_whoever_manages_in_or_above_the_subtree_needs_it_to_manage(guarded):
    grant = {"change": "grant", "path": "/corpus/stories", "subjects": "U:eve"}
    for name in ("mona", "admin"):
        assert reason(change(guarded.browser(name), **grant)) == "second-factor"
        onward = guarded.browser(name, follow_redirects=False).get("/manage/").headers["Location"]
        assert onward == "/login/second-factor?next=%2Fmanage%2F"
        assert reason(change(guarded.browser(name, second_factor=True), **grant)) == "allow"
    assert reason(change(guarded.browser("otto"), **grant)) == "allow"


def test_setting_it_takes_a_factor_and_lifting_it_takes_the_authority(guarded):
    def setting(name, path, required, used=True, **more):
        fields = {"change": "set-second-factor", "path": path, "required": required, **more}
        return reason(change(guarded.browser(name, second_factor=used), **fields))

    assert setting("otto", "/corpus/stories", True, used=False) == "second-factor"
    assert setting("otto", "/corpus/words.lift", True) == "forbidden"
    assert setting("mona", "/corpus/songs", False) == "forbidden"
    assert setting("mona", "/corpus", True, for_managers=True) == "forbidden"
    assert setting("admin", "/corpus", True, for_managers=True) == "bad-input"
    assert setting("mona", "/corpus/stories", True) == "allow"
    assert setting("otto", "/corpus/stories", False) == "forbidden"
    assert setting("mona", "/corpus/stories", False) == "allow"


def test_the_managers_page_previews_and_sets_it(guarded):
    browser = guarded.browser("otto", second_factor=True)
    guarded.damlr("level", "/corpus/stories", "open")
    preview = browser.submit(browser.get("/manage/tree/corpus/stories"), required="true")
    assert "Require a second factor at /corpus/stories" in preview.text
    assert "now counts as registered" in preview.text
    assert len(guarded.json("second-factor", "list")) == 1
    browser.submit(preview, confirm="yes")
    assert len(guarded.json("second-factor", "list")) == 2


def test_managers_without_a_factor_keep_only_what_they_have_as_readers(guarded):
    flood, script = "/r/corpus/stories/flood.wav", guarded.script("otto")
    assert reason(script.get(flood)) == "allow"
    guarded.damlr("second-factor", "require", "--managers")
    assert reason(script.get(flood)) == "second-factor"
    assert reason(script.get("/api/v1/rights?path=/corpus/stories")) == "second-factor"
    assert reason(guarded.browser("otto", second_factor=True).get(flood)) == "allow"
    assert reason(guarded.script("anna").get(flood)) == "allow"
    guarded.damlr("grant", "/corpus", "U:otto", "R")
    assert reason(script.get(flood)) == "allow"


def test_a_file_that_leaves_the_subtree_is_held_even_from_its_managers(guarded):
    guarded.damlr("node", "move", SONG[2:], "/corpus/lullaby.wav")
    for name in ("anna", "mona"):
        assert reason(guarded.script(name).get("/r/corpus/lullaby.wav")) == "closed"
    release = {"change": "release", "paths": ["/corpus/lullaby.wav"]}
    assert reason(change(guarded.browser("mona", second_factor=True), **release)) == "forbidden"

    guarded.damlr("node", "move", "/corpus/songs", "/corpus/music")
    assert reason(guarded.script("anna").get("/r/corpus/music/lullaby.eaf")) == "second-factor"
    assert len(guarded.json("held", "list")) == 1


def test_a_file_that_is_moved_or_copied_out_on_disk_stays_shut(guarded):
    folder = guarded.folder / "storage" / "corpus"
    (folder / "songs/lullaby.wav").rename(folder / "moved.wav")
    (folder / "copied.eaf").write_bytes((folder / "songs/lullaby.eaf").read_bytes())
    guarded.damlr("import", folder, "--at", "/corpus", status=None)
    for name in ("anna", "mona"):
        script, paths = guarded.script(name), (SONG, "/r/corpus/moved.wav", "/r/corpus/copied.eaf")
        reasons = [reason(script.get(path)) for path in paths]
        assert reasons == ["second-factor", "not-found", "closed"]


def test_a_hidden_subtree_stays_hidden_from_a_password(guarded):
    guarded.damlr("node", "set", "/corpus/songs", "--hidden")
    assert guarded.script("anna").get(SONG).status_code == 404
    assert reason(guarded.browser("anna", second_factor=True).get(SONG)) == "allow"


def test_a_copy_admits_nobody_and_the_origin_serves_the_reader(guarded, tmp_path):
    (tmp_path / "mpi").mkdir()
    with closing(Site(tmp_path / "mpi", "MPI_LA", prefix="10032")) as mpi:
        with answering(guarded), answering(mpi):
            befriend(guarded, mpi)
            guarded.damlr("level", "/corpus/stories", "open")
            guarded.damlr("partner", "offer", "MPI_LA", "/corpus")
            mpi.damlr("replicate", "INL_LA", "/corpus")

            def at_copy(user, path):
                catch_up(guarded, mpi)
                browser = mpi.browser(f"INL_LA:{user}", second_factor=True, headers=ANY)
                return reason(browser.get(f"/hdl/{handle_of(guarded, path)}"))

            flood = "/corpus/stories/flood.wav"
            assert at_copy("anna", SONG[2:]) == "ask-origin"
            assert at_copy("eve", flood) == at_copy("mona", WORDS[2:]) == "allow"
            guarded.damlr("second-factor", "require", "/corpus/stories")
            guarded.damlr("second-factor", "require", "--managers")
            assert at_copy("eve", flood) == at_copy("mona", WORDS[2:]) == "ask-origin"
            assert at_copy("anna", WORDS[2:]) == "allow"

        asked = {"handle": handle_of(guarded, SONG[2:]), "partner": "MPI_LA"}
        reply = guarded.browser("anna", second_factor=True).get("/copies/ask", params=asked)
        assert reply.content == bytes(range(256)) * 4
