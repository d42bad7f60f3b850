"""Signing in and out through an OpenID provider, and operating one."""

import logging

import pytest

from gateway.copies.federation_ids import id_fingerprints
from tests.gateway.signin.federation import OpenIdPair, Pair, text_of, user_of
from tests.idp_bridge.scripted import ScriptedIdp
from tests.idp_bridge.scripted_openid import (
    ALICE,
    SECRET,
    query_of,
    scripted_provider,
    signing_key,
)

BACK_CHANNEL = "/oidc/OP_ONE/backchannel-logout"


def problems(site):
    return [each["problem"] for each in site.json("idp", "failures")]


def test_a_person_is_their_sub_and_never_their_address(site, openid):
    openid.trust("--name", "Hill College")
    assert "Hill College" in site.browser().get("/login?q=hill").text
    browser = site.browser()
    profile = text_of(openid.sign_in(browser))
    assert all(each in profile for each in ("Alice", "Ng", "alice@uni.example", "Hill College"))
    assert user_of(browser) == "OP_ONE:alice"
    assert user_of(openid.signed_in(ALICE | {"email": "new@uni.example"})) == "OP_ONE:alice"
    assert user_of(openid.signed_in(ALICE | {"sub": "bob"})) == "OP_ONE:bob"
    assert user_of(openid.signed_in(ALICE | {"sub": "Alice"})).startswith("OP_ONE:~")


def test_nobody_is_academic_unless_the_source_is_marked(site, openid):
    site.deposit()
    site.damlr("level", "/corpus", "academic")
    staff = ALICE | {"eduperson_scoped_affiliation": ["staff@uni.example"]}

    def reason(claims):
        openid.signed_in(claims)
        return site.json("explain", "OP_ONE:alice", "/corpus/words.lift", status=None)["reason"]

    assert reason(staff) == "no-grant"
    openid.trust("--academic")
    assert (reason(staff), reason(ALICE)) == ("agreement", "no-grant")


def test_an_eppn_in_the_scope_is_an_alias_and_its_reuse_is_a_conflict(site, openid):
    openid.trust("--scope", "uni.example", "--replace")
    first = {"sub": "u1", "eduperson_principal_name": "anna@uni.example"}
    assert "OP_ONE:anna" in openid.signed_in(first).get("/me/profile").text
    assert user_of(openid.signed_in(first | {"sub": "u2"})) is None
    assert user_of(openid.signed_in({"sub": "anna"})) is None
    doubts = [each["doubt"] for each in site.json("conflict", "list")]
    assert doubts == ["reassigned", "other-attribute"]


def test_an_answer_works_once_and_only_in_the_browser_that_asked(site, openid):
    browser, other = site.browser(), site.browser()
    answer = openid.provider.authorize(openid.begin(browser))
    assert other.get("/oidc/OP_ONE/callback", params=answer).status_code == 403
    assert not any("token" in each for each in openid.provider.calls)
    assert browser.get("/oidc/OP_ONE/callback", params=answer).url.path == "/me/profile"
    assert "used already" in browser.get("/oidc/OP_ONE/callback", params=answer).text
    assert (user_of(browser), user_of(other)) == ("OP_ONE:alice", None)


def test_an_answer_counts_only_at_the_address_of_the_provider_that_was_asked(site, openid, pair):
    with scripted_provider() as second:
        OpenIdPair(site, second, "OP_TWO").trust()
        browser = site.browser()
        for source in ("OP_TWO", "UNI_EX", "NOBODY", "%00"):
            answer = openid.provider.authorize(openid.begin(browser))
            assert browser.get(f"/oidc/{source}/callback", params=answer).status_code == 400
    query = {"state": pair.begin(browser).relay_state, "code": "c"}
    assert browser.get("/oidc/OP_ONE/callback", params=query).status_code == 400
    fields = {"RelayState": query_of(openid.begin(browser))["state"], "SAMLResponse": "x"}
    assert browser.post("/saml/acs/saml2-post", data=fields).status_code == 400
    assert not any("token" in each for each in openid.provider.calls + second.calls)


def test_a_refusal_is_explained_without_the_providers_words(site, openid):
    browser = site.browser()
    state = query_of(openid.begin(browser))["state"]
    answer = {"state": state, "error": "access_denied", "error_description": "Call 555"}
    page = browser.get("/oidc/OP_ONE/callback", params=answer)
    assert (page.status_code, "cancelled" in page.text, "555" in page.text) == (403, True, False)


def test_a_new_key_is_fetched_at_once_and_a_withdrawn_one_is_dropped_in_time(site, openid):
    provider, old = openid.provider, openid.provider.key
    provider.key = signing_key("second")
    provider.published = [old, provider.key]
    assert user_of(openid.signed_in()) == "OP_ONE:alice"
    provider.published = None
    site.pass_time(minutes=61)
    site.run_jobs()
    site.pass_time()
    assert user_of(openid.signed_in(sign=lambda claims: provider.sign(claims, old))) is None
    assert problems(site) == ["bad-signature"]


def test_a_failed_refresh_is_reported_and_keeps_the_last_good_copy(site, openid):
    openid.provider.document["issuer"] = openid.provider.url + "/"
    assert "now calls itself" in site.json("idp", "refresh", status=1)[0]["problem"]
    assert "was not refreshed" in site.damlr("doctor", status=None).output
    assert user_of(openid.signed_in()) == "OP_ONE:alice"


def test_the_secret_is_in_one_private_file_and_doctor_says_when_it_fails(site, openid, caplog):
    caplog.set_level(logging.DEBUG)
    kept = site.archive.keys / "oidc-OP_ONE.secret"
    assert kept.stat().st_mode & 0o077 == 0
    openid.provider.secret = "renewed"
    shown = [openid.sign_in(site.browser()).text, site.damlr("doctor", status=1).output]
    assert "damlr idp secret" in shown[1]
    shown += [openid.trust().output, str(site.json("idp", "list")), caplog.text]
    assert "invalid_client" in caplog.text
    assert not any(SECRET[:6] in each or "Basic YX" in each for each in shown)
    files = [each for each in site.home.rglob("*") if each.is_file()]
    assert [each for each in files if SECRET.encode() in each.read_bytes()] == [kept]

    kept.unlink()
    assert "restore it from a backup" in site.damlr("doctor", status=1).output
    assert user_of(openid.signed_in()) is None
    openid.secret_file.write_bytes("renewed \r\n".encode("utf-16"))
    site.damlr("idp", "secret", "op_one", openid.secret_file)
    assert "damlr idp secret" not in site.damlr("doctor", status=None).output
    browser = openid.signed_in()
    assert user_of(browser) == "OP_ONE:alice"
    site.damlr("idp", "remove", "op_one")
    assert (kept.exists(), user_of(browser)) == (False, None)


def test_a_restored_archive_still_signs_people_in(site, openid, tmp_path):
    site.damlr("backup", tmp_path / "backup")
    site.restore(tmp_path / "backup")
    assert user_of(openid.signed_in()) == "OP_ONE:alice"


def test_bad_options_are_named_and_change_nothing(site, openid):
    before = site.json("idp", "list")
    for options, words in [
        (["--mdq"], "--mdq is for SAML"),
        (["--claim", "user_id=email"], "write ATTRIBUTE=CLAIM"),
        (["--claim", "eppn=email", "--scope", "uni.example"], "users can change email"),
        (["--claim", "eppn=upn"], "needs --scope"),
        (["--request", '"x"'], "--request"),
        (["--name", "a\nb"], "--name"),
        (["--client-id", ""], "--client-id"),
        (["--id", "ERASED"], "reserved"),
    ]:
        assert words in openid.trust(*options, status=2).output
    add = ["idp", "add", openid.provider.url, "--id", "OP_ONE"]
    assert "needs --client-id" in site.damlr(*add, "--name", "x", status=2).output
    assert "needs --client-secret-file" in site.damlr(*add, "--client-id", "x", status=2).output
    assert site.json("idp", "list") == before


def test_only_the_scopes_that_the_provider_lists_are_asked_for_by_default(site, openid):
    assert query_of(openid.begin(site.browser()))["scope"] == "openid profile email"
    openid.provider.document["scopes_supported"] = ["openid"]
    openid.trust()
    assert query_of(openid.begin(site.browser()))["scope"] == "openid"
    assert "does not list the scope extra" in openid.trust("--request", "email extra").output
    assert query_of(openid.begin(site.browser()))["scope"] == "openid email extra"


def test_nothing_changes_everybodys_user_id_unless_it_is_meant(site, openid):
    assert "already belongs to OP_ONE" in openid.trust("--id", "OP_TWO", status=1).output
    openid.trust("--client-id", "public-subs-stay")
    openid.provider.document["subject_types_supported"] = ["pairwise"]
    site.damlr("idp", "refresh")
    assert "--replace" in openid.trust(status=1).output
    openid.trust("--replace")
    with site.archive.read() as tx:
        over_openid = id_fingerprints(tx)
    same_server = Pair(site, ScriptedIdp(openid.provider.url, openid.provider.url))
    same_server.trust(federation_id="OP_ONE", status=1)
    same_server.trust("--replace", federation_id="OP_ONE")
    with site.archive.read() as tx:
        assert id_fingerprints(tx) != over_openid
    assert not (site.archive.keys / "oidc-OP_ONE.secret").exists()
    assert "SAMLRequest" in openid.begin(site.browser())


@pytest.mark.parametrize("has_logout", [True, False])
def test_signing_out_here_leads_on_to_the_provider(site, openid, has_logout):
    if not has_logout:
        openid.provider.document["end_session_endpoint"] = None
        site.damlr("idp", "refresh")
    browser = openid.signed_in()
    page = browser.submit(browser.get("/logout"))
    assert (user_of(browser), "Refresh" in page.headers) == (None, has_logout)
    if has_logout:
        asked = query_of(page.headers["Refresh"].partition("url=")[2])
        assert asked["id_token_hint"].startswith("eyJ")
        assert "You are signed out" in browser.get(asked["post_logout_redirect_uri"]).text


def test_a_logout_token_ends_the_sessions_that_it_names(site, openid):
    people = [("alice", "s1"), ("alice", "s2"), ("alice", "s3"), ("bob", "s4")]
    browsers = [openid.signed_in({"sub": sub, "sid": sid}) for sub, sid in people]
    for named, left in [
        ({"sid": "s1"}, 3),
        ({"sub": "alice", "sid": "s2"}, 2),
        ({"sub": "alice"}, 1),
    ]:
        fields = {"logout_token": openid.provider.logout_token(**named)}
        assert site.script().post(BACK_CHANNEL, data=fields).status_code == 200
        assert [bool(user_of(each)) for each in browsers] == [False] * (4 - left) + [True] * left
    assert site.script().post(BACK_CHANNEL, data=fields).status_code == 400


def test_a_faulty_logout_token_ends_nothing_and_cannot_make_us_call_often(site, openid):
    browser, provider = openid.signed_in(), openid.provider
    faults = [{"events": None}, {"events": {"x": {}}}, {"nonce": "n"}, {"jti": None}, {"sub": None}]
    faults += [{"aud": "x"}, {"iss": "x"}, {"iat": 1000}, *[{"key": signing_key("other")}] * 3]
    provider.calls.clear()
    for token in ["", *(provider.logout_token(**{"sub": "alice"} | each) for each in faults)]:
        reply = site.script().post(BACK_CHANNEL, data={"logout_token": token})
        assert (reply.status_code, reply.json()["error"]) == (400, "invalid_request")
    assert (user_of(browser), provider.calls.count("/keys")) == ("OP_ONE:alice", 1)


def test_front_channel_logout_needs_the_sessions_id(site, openid):
    browser, without = openid.signed_in(ALICE | {"sid": "s1"}), openid.signed_in()
    url = "/oidc/OP_ONE/frontchannel-logout"
    for query in ({}, {"sid": "s2"}, {"sid": "\0"}, {"sid": "s1", "iss": "https://x.example"}):
        assert browser.get(url, params=query).status_code < 500
        assert user_of(browser)
    reply = site.browser().get(url, params={"sid": "s1"})
    assert reply.headers["Content-Security-Policy"].endswith(f"ancestors {openid.provider.url}")
    assert (user_of(browser), user_of(without)) == (None, "OP_ONE:alice")
