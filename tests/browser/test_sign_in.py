"""Sign-in in Chromium, with the archive on one site and SimpleSAMLphp on another."""

from contextlib import closing
from types import SimpleNamespace

import pytest

from tests.browser.pages import inspect
from tests.gateway.signin.federation import institution, with_key
from tests.idp_bridge.scripted import feed
from tests.peers import chromium, simplesamlphp
from tests.site import Site

ALICE = "UNI_EX:alice@uni.example.org"


@pytest.fixture(scope="module")
def world(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sign-in")
    with simplesamlphp(host="localhost") as idp, closing(with_key(Site(folder))) as site:
        idp.configure(options={"UIInfo": {"DisplayName": {"en": "Université Exemplaire"}}})
        idp.trust(site.damlr("saml", "metadata").stdout_bytes)
        site.damlr("idp", "add", idp.saml2_entity_id, "--id", "UNI_EX")
        (folder / "feed.xml").write_bytes(feed([institution(n).metadata() for n in range(50)]))
        site.damlr("idp", "add", folder / "feed.xml", "--id", "EDU_GN")
        with site.serving(workers=2), chromium() as browser:
            yield SimpleNamespace(site=site, idp=idp, browser=browser)


@pytest.fixture
def context(world):
    with closing(world.browser.new_context(base_url=world.site.url)) as opened:
        yield opened


def begin(context, onward="/me/profile"):
    page = context.new_page()
    page.goto(f"/login?idp=UNI_EX&next={onward}")
    return page


def give_password(page):
    page.fill("[name=username]", "alice")
    page.fill("[name=password]", "alice-pass")
    page.press("[name=password]", "Enter")


def test_the_idps_post_carries_no_cookie_and_still_signs_in(context):
    page, posts = begin(context), []
    page.on("request", lambda request: "/saml/acs/" in request.url and posts.append(request))
    give_password(page)
    assert page.inner_text("#user-id") == ALICE
    [headers] = [post.all_headers() for post in posts]
    assert (headers["sec-fetch-site"], headers.get("cookie")) == ("cross-site", None)


def test_a_browser_that_did_not_begin_the_sign_in_is_not_signed_in(context):
    page = begin(context)
    context.clear_cookies(domain="127.0.0.1")
    give_password(page)
    page.get_by_text("began in another browser").wait_for()
    inspect(page, "sign-in-failure")
    page.goto("/me/profile")
    assert "/login" in page.url


@pytest.mark.parametrize("order", ["ab", "ba"])
def test_two_tabs_each_reach_their_own_address(world, context, order):
    tabs = {name: begin(context, f"/me/profile?tab={name}") for name in "ab"}
    for name in order:
        give_password(tabs[name])
        assert tabs[name].inner_text("#user-id") == ALICE
        assert tabs[name].url == f"{world.site.url}/me/profile?tab={name}"


def test_choosing_by_keyboard_signing_out_everywhere_and_coming_back(context):
    page = context.new_page()
    page.goto("/me/profile")
    page.keyboard.type("universite exemp")
    page.get_by_role("link", name="Université Exemplaire").wait_for()
    inspect(page, "sign-in-search")
    page.keyboard.press("ArrowDown")
    assert page.inner_text(":focus") == "Université Exemplaire"
    page.keyboard.press("Enter")
    give_password(page)
    assert page.inner_text("#user-id") == ALICE
    inspect(page, "profile")
    page.get_by_role("button", name="Sign out").click()
    page.get_by_text("Your institution has signed you out too").wait_for()
    page.goto("/login")
    assert page.inner_text("#last-used :focus") == "Université Exemplaire"
    page.keyboard.press("Enter")
    page.wait_for_selector("[name=password]")


@pytest.mark.parametrize("start", ["/me/profile", "/browse/"])
def test_a_fragment_outlasts_the_chooser_and_the_idps_post(world, context, start):
    page = context.new_page()
    page.goto(f"{start}#t=12,30")
    if start == "/browse/":
        page.get_by_role("banner").get_by_role("link", name="Sign in").click()
        page.wait_for_url("**/login?*")
    page.get_by_label("Find your institution").fill("exemplaire")
    page.get_by_role("link", name="Université Exemplaire").click()
    give_password(page)
    page.wait_for_url(f"{world.site.url}{start}#t=12,30")


def test_logout_that_begins_at_the_idp(world, context):
    page = begin(context)
    give_password(page)
    assert page.inner_text("#user-id") == ALICE
    page.goto(world.idp.logout_url())
    page.goto("/me/profile")
    assert "/login" in page.url


def test_choosing_without_javascript(world):
    options = {"base_url": world.site.url, "java_script_enabled": False}
    with closing(world.browser.new_context(**options)) as context:
        page = context.new_page()
        page.goto("/login")
        page.get_by_label("Find your institution").fill("EXEMPLAIRE")
        page.keyboard.press("Enter")
        page.get_by_role("link", name="Université Exemplaire").click()
        assert page.url.startswith(world.idp.url)
