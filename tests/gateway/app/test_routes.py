"""Every route, with every role."""

import re

import pytest

from gateway.doors.permissions import Permission, need_of
from tests.peers import Form

ROLES = [None, "suspended", "anna", "otto", "mona", "admin"]
ADMITTED = {
    Permission.SIGNED_IN: {"anna", "otto", "mona", "admin"},
    Permission.MANAGER: {"otto", "mona", "admin"},
    Permission.ADMINISTRATOR: {"admin"},
}
PRIVATE = "PrivateMarker"  # in all that only Mona and the administrator may see


@pytest.fixture
def populated(managed):
    managed.person("suspended")
    managed.damlr("manager", "add", "/corpus", "suspended")
    managed.damlr("account", "suspend", "suspended")
    managed.damlr("group", "add", "Team", f"U:{PRIVATE}", "--at", "/corpus")
    managed.damlr("grant", "/corpus", f"G:Team,U:{PRIVATE}", "R")
    managed.person(PRIVATE)
    managed.damlr(
        "request", "submit", PRIVATE, "/corpus", "--purpose", PRIVATE, "--until", "2030-01-01"
    )
    managed.script(PRIVATE).get("/r/corpus/words.lift")
    return managed


def calls(app):
    """Each route and method, with its variables pointing into Mona's subtree."""
    values = {"path": "corpus", "name": "Team", "user": PRIVATE}
    for rule in app.url_map.iter_rules():
        url = re.sub(r"<(?:[^:>]+:)?(\w+)>", lambda found: values.get(found[1], "1"), rule.rule)
        for method in sorted(rule.methods - {"HEAD", "OPTIONS"}):
            yield rule, method, url


def test_every_route_states_a_permission_and_holds_to_it(populated):
    populated.damlr("home", "enable")
    app, walked = populated.app, 0
    for role in ROLES:
        client = populated.browser(role, headers={"Accept": "*/*"}, follow_redirects=False)
        token = Form.on(client.get("/browse/")).fields["csrf_token"] if role else ""
        # Signing out comes last, since it ends the session.
        for rule, method, url in sorted(calls(app), key=lambda call: "logout" in call[2]):
            need = need_of(app.view_functions[rule.endpoint])
            assert need, f"{rule} states no permission"
            if url.startswith("/manage/"):
                assert need.permission in (Permission.MANAGER, Permission.ADMINISTRATOR), rule
            if role == "admin" and method != "GET":
                continue  # they may, and it would erase what the rest of the walk looks for
            reply = client.request(
                method, url, params={"path": "/corpus"}, headers={"X-CSRFToken": token}
            )
            where, walked = f"{method} {url} as {role}", walked + 1
            is_soap_fault = "faultcode" in reply.text  # which SOAP sends with a 500
            assert reply.status_code < 500 or is_soap_fault, where
            if role not in ADMITTED.get(need.permission, ROLES):
                assert reply.status_code == (403 if role else 401), where
            elif role == "admin" and need.permission in ADMITTED:
                assert reply.status_code not in (401, 403), where
            if role not in ("mona", "admin") and PRIVATE not in url:
                assert PRIVATE.lower() not in reply.text.lower(), where
    assert walked > 500


@pytest.mark.parametrize(
    "url",
    [
        "/manage/tree/corpus",
        "/manage/requests/1",
        "/manage/groups/Team",
        *(
            f"/manage/{page}?path=/corpus"
            for page in ("readers", "explain", "rules.txt", "usage", "usage.csv")
        ),
        *(
            f"/api/v1/{part}?path=/corpus"
            for part in ("rights", "rules", "readers", "explanation", "usage")
        ),
        "/api/v1/requests/1",
        "/api/v1/groups/Team/members",
    ],
)
def test_the_manager_of_another_subtree_is_refused(populated, url):
    assert populated.script("mona").get(url).status_code == 200
    assert populated.script("otto").get(url).status_code in (403, 404)


def test_a_route_with_no_permission_is_refused(site):
    site.app.add_url_rule("/forgotten", view_func=lambda: "secret")
    assert site.script("admin").get("/forgotten").status_code == 403


def test_every_form_needs_its_token(populated):
    browser = populated.browser("admin", headers={"Accept": "*/*"})
    for rule, method, url in calls(populated.app):
        if method != "GET" and not need_of(populated.app.view_functions[rule.endpoint]).cross_site:
            assert browser.request(method, url).json()["reason"] == "csrf", rule


def test_pages_carry_a_strict_policy_and_large_bodies_are_refused(populated):
    headers = populated.browser().get("/browse/").headers
    assert headers["content-security-policy"].startswith("default-src 'none'")
    assert "unsafe" not in headers["content-security-policy"]
    assert (
        populated.script("anna").post("/api/v1/me/requests", content=bytes(1_000_001)).status_code
        == 413
    )
