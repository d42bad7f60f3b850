"""No door tells a hidden name from an unknown one."""

import re
from contextlib import ExitStack, closing

import pytest

from tests.partners import answering
from tests.portal import portal
from tests.site import Site

HIDDEN, UNKNOWN = "sacred", "absent"
SPELLINGS = [
    "{}",
    "{}/",
    "{}/oath.wav",
    "{}/x",
    "{}/OATH.wav",
    "{}.",
    "{};a/x",
    "/{}",
    "{}//x",
    "{}/%00",
]


@pytest.fixture(scope="module", params=["front", "flask"])
def site(request, tmp_path_factory):
    """`sacred` is a hidden collection in /corpus and /portal, and a hidden mount elsewhere."""
    with ExitStack() as stack:
        site = stack.enter_context(closing(Site(tmp_path_factory.mktemp("hidden"))))
        site.portal = stack.enter_context(portal())
        for path in ("/portal", "/outer", "/asked", "/open"):
            site.damlr("mount", path, site.portal.url)
        for path in ("/sacred", "/outer/sacred"):
            site.damlr("mount", path, f"{site.portal.url}/sacred", "--post-reads")
        for parent in ("/corpus", "/portal", "/asked", "/open"):
            site.deposit({"oath.wav": b"oath"}, f"{parent}/sacred")
        site.damlr("mount", "/asked/sacred", "--forward-auth", "--post-reads")
        for parent in ("", "/corpus", "/portal", "/outer", "/asked", "/open"):
            site.damlr("node", "set", f"{parent}/sacred", "--hidden")
        site.damlr("level", "/open", "open")
        site.damlr("level", "/open/sacred", "restricted")
        for user in ("ada", "elder"):
            site.person(user)
        site.damlr("grant", "/", "U:elder", "R")
        stack.enter_context(site.serving() if request.param == "front" else answering(site))
        site.ada, site.elder, site.stranger = (
            stack.enter_context(site.script(user, live=True)) for user in ("ada", "elder", None)
        )
        yield site


def assert_alike(client, method, url, uri=None, **options):
    """`{}` in the URL or the forwarded URI stands for the name."""
    answers = []
    for name in (HIDDEN, UNKNOWN):
        told = {"X-Forwarded-Uri": uri.format(name), "X-Forwarded-Method": method} if uri else {}
        reply = client.request("GET" if uri else method, url.format(name), headers=told, **options)
        said = f"{reply.status_code} {reply.headers.get('Location')} {reply.text}"
        answers.append(re.sub(r'value="[^"]{40,}"', "", said).replace(name, "NAME"))
    assert answers[0] == answers[1], (method, url, uri)


@pytest.mark.parametrize("parent", ["", "/corpus", "/portal", "/outer", "/asked"])
def test_forward_auth_and_the_proxy_refuse_both_in_the_same_words(site, parent):
    for client, method in ((site.stranger, "GET"), (site.ada, "GET"), (site.ada, "POST")):
        for spelling in SPELLINGS:
            assert_alike(client, method, "/auth", f"{parent}/{spelling}")
            assert_alike(client, method, f"/r{parent}/{spelling}")
        assert_alike(client, method, f"/auth{parent}/{{}}", "/oath.wav")
        assert_alike(client, method, f"/auth-refusal{parent}/{{}}", "/oath.wav")


def test_where_unknown_names_pass_a_hidden_one_and_its_likenesses_are_not_found(site):
    site.portal.asked.clear()
    for name in ("sacred", "sacred/oath.wav", "SACRED/oath.wav", "sacred;a", "sacred."):
        told = {"X-Forwarded-Uri": f"/open/{name}"}
        assert site.stranger.get("/auth", headers=told).status_code == 404
        assert site.stranger.get(f"/r/open/{name}").status_code == 404
    assert site.portal.asked == []
    assert site.stranger.get("/r/open/absent").status_code == 200


def test_whoever_is_admitted_sees_the_mount_and_the_name(site):
    for parent in ("", "/outer"):
        assert site.elder.post(f"/r{parent}/sacred/find").json()["target"] == "/sacred/find"
    assert site.elder.get("/r/portal/SACRED/x").json()["reason"] == "ambiguous-path"


def test_every_page_that_takes_a_path_answers_alike(site):
    routes = [rule.rule for rule in site.app.url_map.iter_rules() if "GET" in rule.methods]
    urls = [re.sub("<[^>]*path>", "corpus/{}", each) for each in routes if "path>" in each]
    query = "&".join(f"{name}=/corpus/{{0}}" for name in ("path", "item", "at", "within", "in"))
    urls += [f"{each}?{query}" for each in routes if re.match("/(me/|agree|search|api/v1)", each)]
    with site.browser("ada") as browser:
        for url in (each for each in urls if "<" not in each and "/me/export" not in each):
            assert_alike(browser, "GET", url)
