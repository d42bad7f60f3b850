"""With `server.route_prefix`, no page and no redirect leads to where a route used to be."""

import re
from collections import Counter
from pathlib import Path

import lxml.html
import pytest

import gateway.doors
from tests.gateway.home_idp.visitors import PASSWORD, add_account, enable
from tests.oauth import App
from tests.peers import Form
from tests.portal import portal
from tests.site import SAMPLE

SONG = "/corpus/songs/lullaby.wav"


@pytest.fixture
def site(make_site):
    site = make_site(toml='[server]\nroute_prefix = "/damlr"')
    site.deposit()
    site.damlr("level", "/corpus/songs", "registered")
    return site


def test_a_crawl_finds_every_link_and_form_in_its_place(site):
    enable(site)
    add_account(site, "ada")
    site.person("admin")
    site.damlr("group", "add", "Team", "U:ada")
    site.damlr("grant", "/corpus", "G:Team", "R")
    App(site).authorized("admin", "basket")
    site.script("admin").post("/damlr/api/v1/basket/items", json={"item": "/corpus"})
    routes, visits = site.app.url_map.bind(""), Counter()
    for user in (None, "admin"):
        browser, seen, waiting = site.browser(user, follow_redirects=False), set(), ["/"]
        while waiting:
            url = browser.base_url.join(waiting.pop())
            endpoint = (
                routes.match(url.path.removeprefix("/damlr"))[0]
                if url.path[:7] == "/damlr/"
                else None
            )
            if url in seen or (endpoint and visits[user, endpoint] >= 4):
                continue
            seen.add(url)
            visits[user, endpoint] += 1
            answer = browser.get(url)
            assert answer.status_code in (200, 302, 303, 403, 409), url
            found = [answer.headers["Location"]] if answer.is_redirect else []
            if "text/html" in answer.headers.get("Content-Type", ""):
                found += lxml.html.fromstring(answer.content).xpath("//@href | //@src")
            waiting += [
                str(url.join(each)) for each in found if str(url.join(each)).startswith(site.url)
            ]
            for form in Form.all_on(answer):
                assert form.action.startswith(f"{site.url}/damlr/"), url
                assert routes.test(url.join(form.action).path.removeprefix("/damlr"), form.method)
    assert len({endpoint for _user, endpoint in visits}) > 25
    assert visits["admin", None] > 1  # the root, and resources


def test_no_script_or_style_names_a_route():
    for file in Path(gateway.doors.__file__).with_name("static").iterdir():
        assert not re.search(r"""["'`(]/[a-z]""", file.read_text()), file.name


def test_a_resource_at_the_root_leads_through_sign_in_and_back(site):
    enable(site)
    add_account(site, "ada")
    browser = site.browser()
    song = browser.submit(browser.sign_in(SONG, "ada", PASSWORD), decision="agree")
    assert (song.url.path, song.content) == (SONG, SAMPLE["songs/lullaby.wav"])
    for onward in (SONG, site.url + SONG, "/r" + SONG):
        assert browser.get("/damlr/agreements/", params={"next": onward}).url.path == SONG
    far = browser.get("/damlr/agreements/?next=/r//elsewhere.example", follow_redirects=False)
    assert far.headers["Location"] == "/damlr/r//elsewhere.example"
    assert site.script().get(SONG).json()["next"].startswith(f"{site.url}/damlr/login?")
    assert browser.get("/me/").status_code == 404


def test_a_portal_keeps_its_urls_and_a_deposit_its_bytes(site):
    page = b'<a href="/me/">'
    site.deposit({"page.html": page}, "/pages")
    site.damlr("level", "/", "open")
    assert site.script().get("/pages/page.html").content == page
    with portal() as behind:
        site.damlr("mount", "/", behind.url)
        for target in ("/", "/login?x=%2F", "/r/a%2Fb", "/damlr2"):
            assert site.script().get(target).json()["target"] == target
        moved = site.script().get("/headers", params={"Location": "/me/"})
        assert moved.headers["Location"] == f"{site.url}/me/"
