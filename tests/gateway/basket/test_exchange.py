"""One consent, two archives."""

import pytest

from gateway.oauth import partner_tokens
from gateway.oauth.token_exchange import ACCESS_TOKEN_TYPE, GRANT_TYPE
from gateway.partners.calls import PartnerClient, PartnerRefusedError
from gateway.partners.store import partners
from tests.oauth import App, with_token
from tests.peers import Form

ONE, TWO = "/r/tapes/one.wav", "/r/tapes/two.wav"


@pytest.fixture
def app(home, abroad):
    return App(home)


def trade(app, token, **fields):
    asked = {"subject_token": token["access_token"], "subject_token_type": ACCESS_TOKEN_TYPE}
    fields = {"grant_type": GRANT_TYPE, "audience": "MPI_LA"} | asked | fields
    return app.post("/oauth/token", **fields).json()


def reason(site, token, route=ONE):
    answer = with_token(site, token).get(route)
    return "allowed" if answer.is_success else answer.json()["reason"]


def test_one_consent_reads_a_basket_from_two_archives(app, home, abroad):
    session = app.authorized("ada", "basket")
    there = app.session().fetch_token(
        app.metadata["token_endpoint"],
        grant_type=GRANT_TYPE,
        subject_token=session.token["access_token"],
        subject_token_type=ACCESS_TOKEN_TYPE,
        audience="MPI_LA",
    )
    clients = {"INL_LA": with_token(home, session.token), "MPI_LA": with_token(abroad, there)}
    read, after = {}, ""
    while after is not None:
        page = session.get(app.link("/api/v1/basket"), params={"after": after, "limit": 1}).json()
        read |= {
            r["title"]: len(clients[r["archive"]].get(r["url"]).content) for r in page["items"]
        }
        after = page["next"]
    assert read == {"lullaby.eaf": 22, "lullaby.wav": 1024, "one.wav": 300}
    assert (there["resource"], reason(abroad, there, TWO)) == (abroad.url, "out-of-scope")
    abroad.run_jobs()
    recorded = abroad.script("admin").get("/api/v1/audit/decisions").json()["items"]
    assert ("INL_LA:ada", "INL_LA:annex") in [(r["user_id"], r["application"]) for r in recorded]


def test_the_partner_applies_its_own_rights_and_agreements(app, abroad):
    there = trade(app, app.authorized("ada", "partners").token)
    assert reason(abroad, there, TWO) == "allowed"
    text = abroad.folder / "conduct.txt"
    text.write_text("Listen with care.")
    abroad.damlr("agreement", "set", "conduct", text)
    assert reason(abroad, there) == "agreement"
    abroad.damlr("revoke", "/tapes", "U:INL_LA:ada")
    abroad.damlr("manager", "add", "/tapes", "INL_LA:ada")
    abroad.damlr("grant", "/tapes", "U:127.0.0.1", "R")
    assert reason(abroad, there) == "no-grant"


def test_a_wrong_exchange_is_refused_in_oauths_terms(app, home, abroad):
    token = app.authorized("ada", "basket").token
    for change, error in [
        ({"audience": "SOAS_L"}, "invalid_target"),
        ({"audience": "INL_LA"}, "invalid_target"),
        ({"resource": home.url}, "invalid_target"),
        ({"audience": ""}, "invalid_request"),
        ({"subject_token": token["refresh_token"]}, "invalid_request"),
        ({"subject_token": home.token("ada")}, "invalid_request"),
        ({"subject_token_type": "jwt"}, "invalid_request"),
        ({"scope": "read:/"}, "invalid_scope"),
    ]:
        assert trade(app, token, **change)["error"] == error, change
    assert trade(App(home, "lexus"), token)["error"] == "invalid_request"
    assert trade(app, app.authorized("ada", "write:/").token)["error"] == "invalid_scope"
    assert trade(app, app.authorized("bo", "basket").token)["error"] == "invalid_target"
    there = trade(app, token, audience="", resource=abroad.url)
    assert (reason(abroad, token), reason(home, there)) == ("invalid-token", "invalid-token")
    assert trade(App(abroad), there, audience="INL_LA")["error"] == "invalid_request"
    assert with_token(abroad, there).get("/api/v1/basket").status_code == 403
    abroad.stop()
    assert trade(app, token)["error"] == "temporarily_unavailable"


def test_a_partner_speaks_only_for_its_federation_ids(app, home, abroad):
    refusal = trade(app, app.authorized("MPI_LA:admin", "partners").token)
    assert refusal["error"] == "invalid_target"
    assert "does not let INL_LA speak for" in refusal["error_description"]
    wanted = {"reference": "r", "application": "x", "name": "X", "items": ["/"]}
    assert (
        abroad.script().post(partner_tokens.ROUTE, json=wanted | {"user_ids": []}).status_code
        == 401
    )
    abroad.person("INL_LA:bo")
    with home.archive.read() as tx:
        partner = partners.by_id(tx, "MPI_LA")
    with PartnerClient(home.archive, partner) as client, pytest.raises(PartnerRefusedError):
        client.call("POST", partner_tokens.ROUTE, body=wanted | {"user_ids": ["ada", "bo"]})


@pytest.mark.parametrize("event", ["revoke", "take out", "suspend", "erase", "part"])
def test_an_exchanged_token_is_called_back(app, home, abroad, event):
    token = app.authorized("ada", "basket").token
    there = trade(app, token)

    def settle():
        partner_tokens.end_outdated_tokens(home.archive)
        partner_tokens.end_outdated_tokens(abroad.archive)
        return reason(abroad, there)

    assert settle() == "allowed"
    {
        "revoke": lambda: app.post("/oauth/revoke", token=token["refresh_token"]),
        "take out": lambda: home.ada.delete("/api/v1/basket/items/2"),
        "suspend": lambda: home.damlr("account", "suspend", "ada"),
        "erase": lambda: home.damlr("account", "erase", "ada", "--yes"),
        "part": lambda: abroad.damlr("partner", "remove", "INL_LA"),
    }[event]()
    assert settle() == "invalid-token"


def test_a_new_exchange_does_not_save_an_outdated_token(app, home, abroad):
    token = app.authorized("ada", "basket").token
    old = trade(app, token)
    home.add("/tapes/two.wav", archive="MPI_LA")
    home.ada.delete("/api/v1/basket/items/2")
    new = trade(app, token)
    assert (reason(abroad, old), reason(abroad, new)) == ("invalid-token", "out-of-scope")


def test_a_revocation_at_the_partner_lasts(app, abroad):
    token = app.authorized("ada", "basket").token
    there, browser = trade(app, token), abroad.browser("INL_LA:ada")
    page = browser.get("/me/applications")
    assert "through INL_LA" in page.text
    browser.send_form(next(f for f in Form.all_on(page) if f.action.endswith("/revoke")))
    assert (reason(abroad, there), trade(app, token)["error"]) == (
        "invalid-token",
        "invalid_target",
    )
