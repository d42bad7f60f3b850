"""What an application's token can do, and what it cannot."""

from datetime import timedelta

import pytest

from gateway.applications.authorizations import by_refresh_token
from gateway.archive.actors import record
from gateway.archive.store import events
from gateway.doors import context
from gateway.doors.permissions import Permission, need_of
from tests.databases import run_sql
from tests.oauth import App, with_token
from tests.peers import Form

SONG, STORY = "/corpus/songs/lullaby.wav", "/corpus/stories/flood.wav"


def reason(client, path):
    answer = client.get("/r" + path)
    return "allowed" if answer.is_success else answer.json()["reason"]


def recorded(site):
    site.run_jobs()
    return run_sql(site, "SELECT user_id, application, door, path FROM decisions ORDER BY id")


def test_a_token_ends_at_its_subtree_and_follows_its_user(app):
    script, damlr = app.script("ada", "read:/corpus/songs"), app.site.damlr
    assert (reason(script, SONG), reason(script, STORY)) == ("allowed", "out-of-scope")
    assert script.get("/api/v1/node", params={"path": STORY}).json()["reason"] == "out-of-scope"
    damlr("level", STORY, "open")
    assert reason(script, STORY) == "allowed"
    damlr("grant", STORY, "U:ada", "DENY")
    damlr("revoke", "/corpus", "U:ada")
    assert (reason(script, SONG), reason(script, STORY)) == ("no-grant", "out-of-scope")
    assert ("INL_LA:ada", "annex", "file", SONG) in recorded(app.site)


def test_a_managers_powers_need_their_scope(app):
    site = app.site
    site.person("bo")
    site.damlr("manager", "add", "/corpus", "bo")
    assert reason(app.script("bo", "write:/"), SONG) == "no-grant"
    script = app.script("bo", "manage:/corpus/songs read:/")
    assert (reason(script, SONG), reason(script, STORY)) == ("allowed", "no-grant")


@pytest.mark.parametrize(
    ("user", "scope", "subtrees"),
    [
        ("admin", "write:/", ()),
        ("admin", "manage:/", ("/",)),
        ("admin", "manage:/corpus manage:/corpus/songs", ("/corpus",)),
        ("bo", "manage:/", ("/corpus/songs",)),
        ("bo", "manage:/corpus/stories", ()),
    ],
)
def test_the_actor_manages_what_both_user_and_scope_allow(app, user, scope, subtrees):

    app.site.damlr("manager", "add", "/corpus/songs", "bo")
    headers = app.script(user, scope).headers
    with app.site.app.test_request_context(headers=dict(headers)), context.writing() as (tx, actor):
        assert (actor.subtrees, actor.is_administrator) == (subtrees, False)
        record(tx, actor, "tested")
        last = list(events.in_order(tx))[-1]
    assert (last.actor, last.details) == (f"INL_LA:{user}", '{"application": "annex"}')


def test_the_managers_api_stops_at_the_scope(app):
    def grant(script, path):
        change = {"change": "grant", "path": path, "subjects": "U:bo", "rights": "R"}
        return script.post("/api/v1/changes", json={"changes": [change]}).status_code

    script = app.script("admin", "manage:/corpus/songs")
    assert (grant(script, SONG), grant(script, STORY)) == (200, 403)
    assert grant(app.script("admin", "write:/"), SONG) == 403
    assert app.script("admin", "manage:/").get("/api/v1/accounts").status_code == 403


def test_erasure_takes_the_authorizations(app):
    token = app.authorized("ada", "read:/").token["refresh_token"]
    assert (
        app.site.script("ada").get("/api/v1/me/export").json()["applications"][0]["name"] == "ANNEX"
    )
    app.site.damlr("account", "erase", "ada", "--yes")
    with app.site.archive.read() as tx:
        assert by_refresh_token(tx, token) is None


def test_no_page_and_nothing_personal_takes_an_applications_token(app):
    script, flask = app.script("admin", "basket partners write:/ manage:/"), app.site.app
    tried = 0
    for rule in flask.url_map.iter_rules():
        need = need_of(flask.view_functions[rule.endpoint])
        is_api = rule.endpoint.startswith("api.")
        if (
            need.applications
            or need.permission is Permission.PROOF
            or rule.endpoint.startswith("resources.")
        ):
            continue
        if not is_api or need.permission is Permission.SIGNED_IN:
            _, url = rule.build(dict.fromkeys(rule.arguments, 1))
            answer = script.request(min(rule.methods - {"HEAD", "OPTIONS"}), url)
            assert (answer.status_code, answer.json()["reason"]) == (403, "out-of-scope"), url
            tried += 1
    assert tried > 10


def test_a_token_is_no_cookie_and_a_refresh_token_no_bearer(app):
    token, site = app.authorized("ada", "read:/").token, app.site
    cookie = f"{site.archive.settings.cookie_name('session')}={token['access_token']}"
    assert site.script().get("/r" + SONG, headers={"Cookie": cookie}).status_code == 401
    assert (
        reason(with_token(site, {"access_token": token["refresh_token"]}), SONG) == "invalid-token"
    )


def test_users_see_and_revoke_their_own(app):
    script, site = app.script("ada", "read:/corpus"), app.site
    (given,) = site.script("ada").get("/api/v1/me/applications").json()
    assert site.script("bo").delete(f"/api/v1/me/applications/{given['id']}").status_code == 404
    assert reason(script, SONG) == "allowed"
    browser = site.browser("ada")
    page = browser.get("/me/applications")
    assert "Read what you may read in /corpus" in page.text
    form = next(form for form in Form.all_on(page) if form.action.endswith("/revoke"))
    assert "not authorised any" in browser.send_form(form).text
    assert reason(script, SONG) == "invalid-token"


def test_removing_an_application_ends_its_tokens(app):
    script = app.script("ada", "read:/corpus")
    assert reason(script, SONG) == "allowed"
    app.site.damlr("application", "remove", "annex")
    App(app.site)
    assert reason(script, SONG) == "invalid-token"


def test_the_oldest_authorization_gives_way(app, monkeypatch):
    monkeypatch.setattr("gateway.applications.authorizations.MAX_AUTHORIZATIONS", 2)
    scripts = [app.script("ada", "read:/corpus") for _ in range(3)]
    assert [reason(each, SONG) for each in scripts] == ["invalid-token", "allowed", "allowed"]


def link(client, item, **options):
    return client.post("/api/v1/links", json={"item": item, **options})


def test_a_signed_url_reads_one_resource_for_a_while(app):
    script, player = app.script("ada", "read:/corpus"), app.site.script()
    url = link(script, SONG, seconds=60).json()["url"]
    assert player.get(url, headers={"Range": "bytes=0-1"}).content == b"\0\1"
    digest, end, signature = url.split("=")[1].split(".")
    for forged in (
        url.replace(SONG, STORY),
        url.replace(f".{end}.", f".{int(end) + 1}."),
        url.replace(signature, "A" * 43),
        url.partition("=")[0] + "=",
    ):
        assert player.get(forged).json()["reason"] == "invalid-link"
    assert reason(with_token(app.site, {"access_token": digest}), SONG) == "invalid-token"
    assert ("INL_LA:ada", "annex", "link", SONG) in recorded(app.site)
    app.site.ahead = timedelta(seconds=61)
    assert player.get(url).json()["reason"] == "invalid-link"


def test_a_signed_url_honours_every_revocation(app):
    session, player = app.authorized("ada", "read:/corpus"), app.site.script()
    url = link(with_token(app.site, session.token), SONG).json()["url"]
    session.refresh_token(app.metadata["token_endpoint"])
    assert player.get(url).status_code == 200
    app.site.damlr("revoke", "/corpus", "U:ada")
    assert player.get(url).json()["reason"] == "no-grant"
    app.site.damlr("grant", "/corpus", "U:ada", "R")
    app.post("/oauth/revoke", token=session.token["refresh_token"])
    assert player.get(url).json()["reason"] == "invalid-link"


def test_no_url_is_signed_for_what_is_refused(app):
    app.site.person("bo", agreed=False)
    app.site.damlr("grant", "/corpus", "U:bo", "R")
    refusal = link(app.script("bo", "read:/"), SONG).json()
    assert (refusal["reason"], "/agreements/?path=" in refusal["next"]) == ("agreement", True)
    script = app.script("ada", "read:/corpus/songs")
    statuses = [link(script, item).status_code for item in (STORY, "/corpus/songs", "/x", "?")]
    assert statuses == [403, 400, 404, 404]


def decisions(client, items, auth=None, **fields):
    answer = client.post("/api/v1/decisions", json={"items": items, **fields}, auth=auth)
    return [each["reason"] for each in answer.json()["decisions"]] if answer.is_success else answer


def test_one_call_decides_ten_thousand_paths_and_handles(app):
    handle = app.site.json("ls", SONG)[0]["handle"]
    script = app.script("ada", "read:/corpus/songs")
    items = [SONG, f"hdl:{handle}", STORY, "/corpus/../x", "1839/none"] * 2000
    expected = ["grant", "grant", "out-of-scope", "not-found", "not-found"]
    assert decisions(script, items) == expected * 2000
    assert decisions(script, [*items, SONG]).status_code == 400
    assert decisions(script, [SONG], right="W") == ["out-of-scope"]
    assert decisions(script, [SONG], user="bo").status_code == 403
    assert decisions(script, [SONG], address="192.0.2.1").status_code == 403
    assert decisions(app.site.browser("ada"), [SONG]).status_code == 401


def test_a_service_asks_about_the_users_that_it_has_signed_in(app):
    site, http = app.site, app.site.script()
    secret = site.damlr("application", "add", "shell", "--scope", "decide:/corpus/songs").stdout
    auth, rules = ("shell", secret.strip()), site.folder / "rules"
    site.person("bo")
    rules.write_text("/corpus: U:bo R S:telnet\n/corpus: U:192.0.2.0/24 R anonymous\n")
    site.damlr("rules", "load", rules)
    assert decisions(http, [SONG, STORY], auth, user="bo", service="telnet") == [
        "grant",
        "not-found",
    ]
    assert decisions(http, [SONG], auth, user="bo") == ["no-grant"]
    assert decisions(http, [SONG], auth, user="MPI_LA:new") == ["no-grant"]
    assert decisions(http, [SONG], auth) == ["sign-in"]
    assert decisions(http, [SONG], auth, address="192.0.2.7") == ["grant"]
    assert decisions(http, [SONG], ("shell", "wrong"), user="bo").status_code == 401
    assert decisions(http, [SONG], (app.id, app.secret), user="bo").status_code == 403
    assert {(user, "shell", "api", SONG) for user in ("INL_LA:bo", "MPI_LA:new")} <= {
        *recorded(site)
    }
