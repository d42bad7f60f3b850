"""Who is calling, what a running server knows, and the record of what it decided."""

import os
from datetime import timedelta

import pytest

from gateway.access import cache, journal
from gateway.accounts.store import credentials
from tests.peers import Form

SONG = "/r/corpus/songs/lullaby.wav"


def reason(reply):
    return "allow" if reply.status_code == 200 else reply.json()["reason"]


def test_every_kind_of_change_is_seen_by_the_next_request(corpus):
    corpus.person("anna")
    (corpus.folder / "code.txt").write_text("Sing softly.")
    with corpus.serving(workers=2), corpus.script("anna", live=True) as anna:
        anna.headers["Connection"] = "close"  # so that both workers get their turn
        for command, expected in [
            ("ls", "no-grant"),
            ("grant /corpus G:Outer R", "no-grant"),
            ("group add Inner U:anna", "no-grant"),
            ("group add Outer G:Inner", "allow"),
            ("grant /corpus/songs U:anna DENY --type audio", "denied"),
            ("resource set /corpus/songs/lullaby.wav --type video", "allow"),
            ("node set /corpus/songs --no-inherit", "no-grant"),
            ("node set /corpus/songs --inherit", "allow"),
            ("resource require /corpus/songs/lullaby.wav /corpus/words.lift", "allow"),
            ("withdraw /corpus/words.lift", "withdrawn"),
            ("reinstate /corpus/words.lift", "allow"),
            ("level / closed", "closed"),
            ("manager add /corpus anna", "allow"),
            ("manager remove /corpus anna", "closed"),
            ("level / inherit", "allow"),
            ("account suspend anna", "account-suspended"),
            ("account resume anna", "allow"),
            ("account end anna --until 2020-01-01", "account-expired"),
            ("account end anna --never", "allow"),
            (f"agreement set conduct {corpus.folder}/code.txt", "agreement"),
            ("group remove Inner U:anna", "no-grant"),
            ("node move /corpus/songs /elsewhere", "not-found"),
            ("token revoke anna 1", "invalid-token"),
        ]:
            corpus.damlr(*command.split())
            assert {reason(anna.get(SONG)) for _ in range(6)} == {expected}, command


def test_a_change_whose_writer_died_before_ringing_is_still_seen(corpus, monkeypatch):
    corpus.damlr("level", "/corpus", "open")
    monkeypatch.setattr(cache, "TRUSTED_SECONDS", 0)
    monkeypatch.setattr("gateway.database.change_signal.ChangeSignal.notify", lambda _signal: None)
    client = corpus.script()
    assert reason(client.get(SONG)) == "allow"
    corpus.damlr("level", "/corpus", "closed")
    assert reason(client.get(SONG)) == "closed"


def test_time_alone_ends_memberships_and_attributes(corpus):
    corpus.person("anna")
    corpus.person("ben", academic=True)
    tomorrow = corpus.archive.clock().date() + timedelta(days=1)
    corpus.damlr("level", "/corpus", "academic")
    corpus.damlr("grant", "/corpus", "G:Team", "R")
    corpus.damlr("group", "add", "Team", "U:anna", "--until", tomorrow)
    clients = [corpus.script("anna"), corpus.script("ben")]
    for days, expected in [(0, "allow allow"), (2, "no-grant allow"), (31, "no-grant no-grant")]:
        corpus.ahead = timedelta(days=days)
        assert " ".join(reason(client.get(SONG)) for client in clients) == expected


def test_sessions_end_when_idle_and_when_old(corpus):
    idle, busy = corpus.browser("anna"), corpus.browser("anna")
    statuses = []
    for minutes in range(0, 9 * 60, 50):
        corpus.ahead = timedelta(minutes=minutes)
        statuses.append(busy.get("/api/v1/me").status_code)
        if minutes == 100:
            assert idle.get("/api/v1/me").status_code == 401
    assert statuses == [200] * 10 + [401]


def test_a_secret_counts_only_as_what_it_is_and_is_stored_hashed(corpus):
    [(name, session)], token = corpus.session("anna").items(), corpus.token("anna")
    client = corpus.script()
    assert (
        reason(client.get(SONG, headers={"Authorization": f"Bearer {session}"})) == "invalid-token"
    )
    assert reason(client.get(SONG, headers={"Cookie": f"{name}={token}"})) == "sign-in"
    assert reason(client.get(SONG, headers={"Cookie": f"x{name}={session}"})) == "sign-in"
    assert reason(client.get(SONG, headers={"Cookie": f"a=b; {name}={session}"})) == "no-grant"
    with corpus.archive.read() as tx:
        stored = str(tx.execute(credentials.credentials.select()).all())
    assert session not in stored
    assert token not in stored


def test_a_token_cannot_make_tokens(corpus):
    assert corpus.script("anna").post("/me/tokens", data={"days": 5}).status_code == 403
    browser = corpus.browser("anna")
    made = browser.submit(browser.get("/me/tokens"), label="laptop")
    secret = made.text.split('id="secret">')[1].split("<")[0]
    reply = corpus.script().get("/api/v1/me", headers={"Authorization": f"Bearer {secret}"})
    assert reply.json()["user_id"] == "INL_LA:anna"


@pytest.mark.parametrize(
    ("peer", "forwarded", "expected"),
    [
        ("192.0.2.5", None, "allow"),
        ("198.51.100.1", "192.0.2.5", "sign-in"),
        ("127.0.0.1", "192.0.2.5", "allow"),
        ("127.0.0.1", "192.0.2.5, 198.51.100.1", "sign-in"),
        ("127.0.0.1", "192.0.2.5, 127.0.0.1", "allow"),
        ("127.0.0.1", "rubbish, 192.0.2.5, 127.0.0.1", "sign-in"),
        ("127.0.0.1", "rubbish", "bad-input"),
    ],
)
def test_an_address_is_believed_only_from_a_trusted_proxy(corpus, peer, forwarded, expected):
    corpus.configure('[server]\ntrusted_proxies = ["127.0.0.1"]')
    corpus.damlr("grant", "/corpus", "U:192.0.2.0/24", "R", "--anonymous")
    headers = {"X-Forwarded-For": forwarded} if forwarded else {}
    assert reason(corpus.script(address=peer).get(SONG, headers=headers)) == expected


@pytest.mark.parametrize(("peer", "listed"), [("192.0.2.5", "192.0.2.1"), ("fd00::5", "fd00::1")])
def test_a_proxys_own_address_earns_no_grant_and_escapes_no_deny(corpus, caplog, peer, listed):
    corpus.configure(f'[server]\ntrusted_proxies = ["{listed}"]')
    room, forwarded = f"U:{listed}-{peer}", {"X-Forwarded-For": "203.0.113.9"}
    corpus.damlr("grant", "/corpus", room, "R", "--anonymous")
    client = corpus.script(address=peer)
    reasons = [reason(client.get(SONG, headers=each)) for each in ({}, forwarded) * 2]
    assert reasons == ["allow", "sign-in"] * 2
    [warning] = [each for each in caplog.messages if "server.trusted_proxies" in each]
    assert peer in warning
    assert reason(corpus.script(address=listed).get(SONG)) == "sign-in"
    corpus.damlr("level", "/corpus", "open")
    corpus.damlr("grant", "/corpus/songs", room, "DENY")
    assert reason(client.get(SONG, headers=forwarded)) == "denied"


def test_a_script_gets_a_problem_and_a_browser_the_next_step(corpus):
    url = f"{SONG}?a=1&b=%2F"
    reply = corpus.script().get(url)
    assert (reply.status_code, reply.headers["content-type"]) == (401, "application/problem+json")
    assert reply.headers["www-authenticate"].startswith("Bearer")
    sent = corpus.browser(follow_redirects=False).get(url).next_request.url
    assert (sent.path, sent.params["next"], str(sent)) == ("/login", url, reply.json()["next"])


def test_agreeing_leads_back_and_disagreeing_gives_nothing(corpus):
    corpus.damlr("level", "/corpus", "registered")
    browser = corpus.browser("anna")
    page = browser.get(f"{SONG}?t=1")
    assert "You did not agree" in browser.submit(page, decision="disagree").text
    assert browser.get(SONG).url.path == "/agreements/"
    reply = browser.submit(page, decision="agree")
    assert (reply.url.raw_path.decode(), reply.headers["content-type"]) == (
        f"{SONG}?t=1",
        "audio/wav",
    )


@pytest.mark.parametrize("onward", ["//127.0.0.2/", "/\\127.0.0.2", "http://127.0.0.2/", "/\t/x"])
def test_next_never_leads_to_another_site(corpus, onward):
    browser = corpus.browser("anna", follow_redirects=False)
    form = Form.on(browser.get("/agreements/"), ["decision"])
    form.fields |= {"decision": "agree", "next": onward}
    assert browser.send_form(form).headers["location"] == "/me/"


def test_a_form_from_elsewhere_is_refused(corpus):
    browser = corpus.browser("anna")
    form = Form.on(browser.get("/agreements/"), ["decision"])
    form.fields["decision"] = "agree"
    assert browser.send_form(form, headers={"Sec-Fetch-Site": "same-site"}).status_code == 400
    form.fields["csrf_token"] = None
    assert browser.send_form(form).status_code == 400
    assert browser.get("/api/v1/me/acceptances").json()["items"] == []


def test_a_hidden_collection_looks_like_none_at_every_door(corpus):
    [handle] = [each["handle"] for each in corpus.json("ls", "/corpus/stories/elders")]
    corpus.damlr("node", "set", "/corpus/stories", "--hidden")
    corpus.damlr("grant", "/corpus/stories", "U:anna", "R")
    corpus.person("anna")
    doors = [
        "/r{}",
        "/browse{}",
        "/api/v1/node?path={}",
        "/agreements/?path={}",
        "/me/requests/new?path={}",
    ]
    ben, anna = corpus.script("ben"), corpus.script("anna")
    for door in doors:
        hidden, absent = (
            ben.get(door.format(f"/corpus/{name}/flood.wav")) for name in ("stories", "absent")
        )
        assert (hidden.status_code, hidden.text.replace("stories", "absent")) == (404, absent.text)
    assert (ben.get(f"/hdl/{handle}").status_code, anna.get(f"/hdl/{handle}").status_code) == (
        404,
        200,
    )
    assert "stories" not in ben.get("/browse/corpus").text
    assert "stories" in anna.get("/browse/corpus").text


def test_a_refusal_names_nobody_else(corpus):
    corpus.damlr("grant", "/corpus", "G:Troublemakers", "DENY")
    corpus.damlr("group", "add", "Troublemakers", "U:ben", "U:zelda")
    for client in (corpus.browser("ben"), corpus.script("ben")):
        reply = client.get(SONG)
        assert reply.status_code == 403
        assert "Troublemakers" not in reply.text
        assert "zelda" not in reply.text


def test_each_decision_is_recorded_once_with_its_rule(corpus):
    corpus.person("anna")
    corpus.damlr("grant", "/corpus", "U:anna", "R")
    with corpus.serving() as server:
        for user in ("anna", "anna", "ben"):
            with corpus.script(user, live=True) as client:
                client.get(SONG)
        server.kill()
    assert corpus.json("audit", "decisions") == corpus.json("audit")
    entries = [
        (e["user_id"], e["allowed"], e["rule"])
        for e in corpus.json("audit")
        for _ in range(e["times"])
    ]
    assert entries == [("INL_LA:ben", False, None), *[("INL_LA:anna", True, "U:INL_LA:anna R")] * 2]


def test_nothing_is_served_that_cannot_be_recorded(corpus, monkeypatch):
    corpus.damlr("level", "/corpus", "open")
    client, write = corpus.script(), os.write
    with monkeypatch.context() as full_disk:
        full_disk.setattr(os, "write", lambda descriptor, data: write(descriptor, data[:20]))
        assert client.get(SONG).status_code == 503
    assert client.get(SONG).status_code == 200
    assert [entry["times"] for entry in corpus.json("audit")] == [1]
    assert len(list((corpus.home / "data" / journal.FOLDER).iterdir())) == 1
