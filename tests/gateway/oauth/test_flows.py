"""The OAuth flows, driven by Authlib's client, and each way in which they refuse."""

from datetime import timedelta

import pytest
from authlib.integrations.base_client import OAuthError
from authlib.oauth2.rfc8414 import AuthorizationServerMetadata

from gateway.archive import rate_limits
from tests.gateway.home_idp.visitors import add_account, enable
from tests.oauth import CALLBACK, App, query_of, with_token

SONG = "/r/corpus/songs/lullaby.wav"
DEVICE_GRANT = "urn:ietf:params:oauth:grant-type:device_code"


def status(app, token):
    return with_token(app.site, token).get(SONG).status_code


def code_fields(app, scope="read:/corpus"):
    _session, url, verifier = app.begin(scope)
    code = query_of(app.answer("ada", url))["code"]
    fields = {"code": code, "redirect_uri": CALLBACK, "code_verifier": verifier}
    return {"grant_type": "authorization_code", **fields}


def refresh(app, token, **fields):
    fields |= {"grant_type": "refresh_token", "refresh_token": token["refresh_token"]}
    return app.post("/oauth/token", **fields).json()


def test_a_standard_client_completes_the_code_and_refresh_flows(app):
    AuthorizationServerMetadata(app.metadata).validate()
    session = app.authorized("ada", "read:/corpus")
    first = dict(session.token)
    assert session.get(app.link(SONG)).status_code == 200
    app.site.ahead = timedelta(minutes=61)
    assert status(app, first) == 401
    second = session.refresh_token(app.metadata["token_endpoint"])
    assert second["refresh_token"] != first["refresh_token"]
    assert session.get(app.link("/api/v1/token")).json()["user_id"] == "INL_LA:ada"


def test_the_answer_carries_state_and_issuer_and_may_be_no(app):
    _session, url, _verifier = app.begin("basket", state="a b&c")
    back = query_of(app.answer("ada", url, "deny"))
    assert (back["error"], back["state"], back["iss"]) == ("access_denied", "a b&c", app.site.url)
    assert "code" not in back


def test_the_consent_page_says_what_is_asked_after_sign_in(app):
    _session, url, _verifier = app.begin("basket manage:/corpus/songs")
    stranger = app.site.browser(follow_redirects=False).get(url)
    assert app.site.url + query_of(stranger.headers["Location"])["next"] == url
    page = app.site.browser("ada").get(url)
    assert "Use your powers as a manager in /corpus/songs" in page.text
    assert page.headers["Content-Security-Policy"].endswith("'self' http://127.0.0.1:9")


def test_consent_needs_the_user_in_person(app):
    _session, url, _verifier = app.begin("basket")
    assert app.site.script("ada").post(url, data={"decision": "allow"}).status_code == 403
    assert app.site.browser("ada").post(url, data={"decision": "allow"}).status_code == 400


@pytest.mark.parametrize(
    "change",
    [
        {"redirect_uri": CALLBACK + "/x"},
        {"redirect_uri": "http://127.0.0.1:10/callback"},
        {"redirect_uri": 'http://127.0.0.1:9/"é'},
        {"client_id": "nobody\x00"},
        {"client_id": ["annex", "annex"]},
    ],
)
def test_nobody_is_sent_to_an_address_that_is_not_registered(app, change):
    asked = query_of(app.begin("basket")[1]) | change
    answer = app.site.browser("ada", follow_redirects=False).get("/oauth/authorize", params=asked)
    assert (answer.status_code, "Location" in answer.headers) == (400, False)
    assert "(invalid_" in answer.text


def test_other_faults_go_back_to_the_application(corpus):
    app, browser = App(corpus, scope="read:/corpus"), corpus.browser("ada", follow_redirects=False)
    for change, error in [
        ({"code_challenge": ""}, "invalid_request"),
        ({"code_challenge": "", "code_challenge_method": ""}, "invalid_request"),
        ({"code_challenge_method": "plain"}, "invalid_request"),
        ({"response_type": "token"}, "unsupported_response_type"),
        *(
            ({"scope": scope}, "invalid_scope")
            for scope in (
                "read:/",
                "read:/corpus2",
                "write:/corpus",
                "read:/corpus/..",
                "x",
                "read:",
            )
        ),
    ]:
        asked = query_of(app.begin("read:/corpus")[1]) | change
        back = browser.get("/oauth/authorize", params=asked).headers["Location"]
        assert (back.split("?")[0], query_of(back)["error"]) == (CALLBACK, error), change


def test_a_native_application_listens_on_any_port(corpus):
    app = App(corpus, "tool", "--public")
    _session, url, _verifier = app.begin("basket", redirect_uri="http://127.0.0.1:4321/callback")
    assert app.answer("ada", url).startswith("http://127.0.0.1:4321/callback?code=")
    assert app.authorized("ada", "basket").token["scope"] == "basket"


def test_a_reused_code_is_refused_and_ends_its_tokens(app):
    fields = code_fields(app)
    token = app.post("/oauth/token", **fields).json()
    assert status(app, token) == 200
    assert app.post("/oauth/token", **fields).json()["error"] == "invalid_grant"
    assert status(app, token) == 401


def test_a_code_is_bound_to_verifier_address_client_and_time(app):
    for change, error in [
        ({"code_verifier": "x" * 43}, "invalid_grant"),
        ({"code_verifier": ""}, "invalid_request"),
        ({"redirect_uri": CALLBACK + "2"}, "invalid_grant"),
        ({"grant_type": "password"}, "unsupported_grant_type"),
        ({"grant_type": 'é"'}, "invalid_request"),
    ]:
        assert app.post("/oauth/token", **code_fields(app) | change).json()["error"] == error
    other = App(app.site, "lexus")
    assert other.post("/oauth/token", **code_fields(app)).json()["error"] == "invalid_grant"
    fields, app.site.ahead = code_fields(app), timedelta(minutes=6)
    assert app.post("/oauth/token", **fields).json()["error"] == "invalid_grant"


def test_a_confidential_client_must_give_its_secret(app):
    fields = code_fields(app) | {"client_id": "annex"}
    for options in ({}, {"auth": ("annex", "wrong")}):
        answer = app.http.post("/oauth/token", data=fields, **options)
        assert (answer.status_code, answer.json()["error"]) == (401, "invalid_client")
    garbled = app.http.post(
        "/oauth/token", data=fields, headers={"Authorization": "Basic /////w=="}
    )
    assert garbled.json()["error"] in ("invalid_request", "invalid_client")
    renewed = app.site.damlr("application", "new-secret", "annex").stdout.strip()
    assert app.post("/oauth/token", **fields).status_code == 401
    assert app.http.post("/oauth/token", data=fields | {"client_secret": renewed}).is_success


def test_a_replaced_refresh_token_ends_the_authorization(app):
    first = app.authorized("ada", "read:/corpus").token
    second = refresh(app, first)
    assert status(app, second) == 200
    assert refresh(app, first)["error"] == "invalid_grant"
    assert (status(app, second), refresh(app, second)["error"]) == (401, "invalid_grant")


def test_a_password_set_anew_ends_refresh_tokens_too(app):
    enable(app.site)
    add_account(app.site, "cy")
    token = app.authorized("cy", "basket").token
    words = ["home", "account", "password", "cy", "--password-stdin"]
    app.site.damlr(*words, input="nine herons at noon\n")
    assert refresh(app, token)["error"] == "invalid_grant"


def test_a_refresh_narrows_and_never_widens(app):
    token = app.authorized("ada", "read:/corpus").token
    assert refresh(app, token, scope="read:/")["error"] == "invalid_scope"
    assert refresh(App(app.site, "lexus"), token)["error"] == "invalid_grant"
    narrow = refresh(app, token, scope="read:/corpus/stories")
    assert status(app, narrow) == 403
    assert status(app, refresh(app, narrow)) == 200


def test_refreshing_ends_with_suspension_idleness_and_after_a_year(app):
    token, idle = (app.authorized("ada", "basket").token for _ in range(2))
    app.site.damlr("account", "suspend", "ada")
    assert refresh(app, token)["error"] == "invalid_grant"
    app.site.damlr("account", "resume", "ada")
    for month in range(1, 13):
        app.site.ahead = timedelta(days=29 * month)
        token = refresh(app, token)
        assert month != 2 or refresh(app, idle)["error"] == "invalid_grant"
    app.site.ahead = timedelta(days=366)
    assert refresh(app, token)["error"] == "invalid_grant"
    app.site.run_jobs()


@pytest.mark.parametrize("kind", ["access_token", "refresh_token"])
def test_revocation_and_introspection(app, kind):
    session, other = app.authorized("ada", "read:/corpus"), App(app.site, "lexus")
    token = session.token[kind]
    said = session.introspect_token(app.metadata["introspection_endpoint"], token).json()
    assert (said["active"], said["sub"], said["scope"]) == (True, "INL_LA:ada", "read:/corpus")
    assert other.post("/oauth/introspect", token=token).json() == {"active": False}
    assert other.post("/oauth/revoke", token=token).status_code == 400
    assert status(app, session.token) == 200
    assert session.revoke_token(app.metadata["revocation_endpoint"], token).status_code == 200
    assert status(app, session.token) == 401
    for dead in (token, "unknown", app.site.token("ada")):
        assert app.post("/oauth/introspect", token=dead).json() == {"active": False}


@pytest.mark.parametrize("hint", ["id_token", "refresh_token"])
def test_an_unknown_or_wrong_hint_is_ignored(app, hint):
    session = app.authorized("ada", "read:/corpus")
    fields = {"token": session.token["access_token"], "token_type_hint": hint}
    assert app.post("/oauth/introspect", **fields).json()["active"]
    assert app.post("/oauth/revoke", token_type_hint=hint).json()["error"] == "invalid_request"
    assert app.post("/oauth/revoke", **fields).status_code == 200
    assert status(app, session.token) == 401


def test_a_standard_client_completes_the_device_flow(app):
    tool, site = App(app.site, "tool", "--public", "--device"), app.site
    begun = tool.post("/oauth/device_authorization", scope="read:/corpus").json()

    def poll():
        grant = {"grant_type": DEVICE_GRANT, "device_code": begun["device_code"]}
        try:
            return tool.session().fetch_token(tool.metadata["token_endpoint"], **grant)
        except OAuthError as error:
            return error.error

    tool.site.archive.short_lived.claim("device-poll", begun["user_code"], timedelta(minutes=1))
    assert poll() == "slow_down"
    site.ahead = timedelta(minutes=2)
    assert poll() == "authorization_pending"
    browser = site.browser("ada")
    typed = begun["user_code"].lower().replace("-", " ")
    consent = browser.submit(browser.get(begun["verification_uri"]), user_code=typed)
    assert begun["user_code"] in consent.text
    browser.submit(consent, decision="allow")
    assert status(app, poll()) == 200
    assert poll() == "invalid_grant"
    assert browser.get(begun["verification_uri_complete"]).status_code == 400


def test_the_device_flow_refuses(app):
    assert app.post("/oauth/device_authorization").json()["error"] == "unauthorized_client"
    tool, browser = App(app.site, "tool", "--public", "--device"), app.site.browser("ada")
    assert tool.post("/oauth/device_authorization", scope="x").json()["error"] == "invalid_scope"
    denied, late = (tool.post("/oauth/device_authorization").json() for _ in range(2))
    browser.submit(browser.get(denied["verification_uri_complete"]), decision="deny")
    for _ in range(10):
        assert browser.get("/oauth/device?user_code=AAAA-AAAA").status_code == 400
    assert browser.get(late["verification_uri_complete"]).status_code == 429
    for begun, error in ((denied, "access_denied"), (late, "expired_token")):
        answer = tool.post(
            "/oauth/token", grant_type=DEVICE_GRANT, device_code=begun["device_code"]
        )
        assert answer.json()["error"] == error
        app.site.ahead = timedelta(minutes=11)


def test_one_address_begins_only_so_many_device_flows(app, monkeypatch):
    monkeypatch.setattr(
        rate_limits, "DEVICE_FLOWS_OF_CLIENT", rate_limits.DEVICE_FLOWS_OF_CLIENT._replace(most=2)
    )
    fields = {"client_id": "damlr"}
    answers = [app.http.post("/oauth/device_authorization", data=fields) for _ in range(3)]
    assert [answer.status_code for answer in answers] == [200, 200, 429]


def test_a_registration_that_cannot_be_safe_is_refused(site):
    for uri in ("http://example.org/", "https://a.org/#x", "javascript:x", "https://*.a.org/", "/"):
        refusal = site.damlr("application", "add", "x", "--redirect-uri", uri, status=2)
        assert "cannot be a redirect URI" in refusal.output
    site.damlr("application", "add", "x", status=2)
    site.damlr("application", "add", "x", "--public", "--scope", "decide:/", status=2)
    site.damlr("application", "add", "damlr", "--device", status=1)
    assert site.json("application", "list") == []
