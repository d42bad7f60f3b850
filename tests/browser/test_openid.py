"""Chromium, the archive, and a real OpenID provider on another site."""

import io
import wave
from contextlib import closing
from dataclasses import asdict
from types import SimpleNamespace

import pytest

from gateway.signin.openid.providers import addresses
from tests.browser.pages import expect_heading, follow, inspect, press
from tests.gateway.signin.federation import with_key
from tests.idp_bridge.scripted_openid import CLIENT_ID, SECRET
from tests.peers import chromium
from tests.peers.oidc_provider import oidc_provider
from tests.site import Site

RECORDING = "/r/corpus/song.wav"


def silence(seconds):
    data = io.BytesIO()
    with wave.open(data, "wb") as file:
        file.setparams((1, 2, 8000, 0, "NONE", ""))
        file.writeframes(bytes(16000 * seconds))
    return data.getvalue()


@pytest.fixture(scope="module")
def world(tmp_path_factory):
    folder = tmp_path_factory.mktemp("openid")
    with closing(with_key(Site(folder))) as site:
        ours = asdict(addresses(site.archive.settings, "COLLEG"))
        client = {
            "client_id": CLIENT_ID,
            "client_secret": SECRET,
            "redirect_uris": [ours["redirect_uri"]],
            "post_logout_redirect_uris": [ours["post_logout_redirect_uri"]],
            "backchannel_logout_uri": ours["backchannel_logout_uri"],
            "backchannel_logout_session_required": True,
        }
        (folder / "secret").write_text(SECRET)
        site.deposit({"song.wav": silence(60)})
        site.damlr("level", "/corpus", "academic")
        with oidc_provider(client) as issuer:
            options = ["--client-id", CLIENT_ID, "--client-secret-file", folder / "secret"]
            options += ["--name", "Hill College", "--academic"]
            site.damlr("idp", "add", issuer, "--id", "COLLEG", *options)
            with site.serving(), chromium() as browser:
                yield SimpleNamespace(site=site, issuer=issuer, browser=browser)


@pytest.fixture
def page(world):
    with closing(world.browser.new_context(base_url=world.site.url)) as context:
        yield context.new_page()


def sign_in(page, name):
    page.fill("[name=login]", name)
    page.fill("[name=password]", "any")
    page.get_by_role("button", name="Sign-in").click()
    page.get_by_role("button", name="Continue").click()


def test_a_link_to_a_moment_leads_through_the_provider_and_plays_from_there(world, page):
    page.goto(f"{RECORDING}#t=40", wait_until="commit")
    page.wait_for_selector("[name=login]")
    assert "t=40" not in page.url
    sign_in(page, "anna")
    expect_heading(page, "Conditions of use")
    page.wait_for_load_state()
    press(page, "I agree")
    page.wait_for_url(f"{world.site.url}{RECORDING}#t=40", wait_until="commit")
    player = page.locator("video, audio").first
    start, end = player.evaluate("""async (player) => {
        await player.play();
        const start = player.currentTime;
        while (player.currentTime <= start)
            await new Promise((done) => player.addEventListener("timeupdate", done));
        return [player.played.start(0), player.currentTime];
    }""")
    assert 39.9 < start < end


def test_signing_out_here_ends_the_session_at_the_provider(page):
    page.goto("/me/profile", wait_until="commit")
    sign_in(page, "bert")
    assert page.inner_text("#user-id") == "COLLEG:bert"
    assert "Zoë" in page.inner_text("main")
    page.get_by_role("button", name="Sign out").click()
    page.get_by_role("button", name="Yes, sign me out").click()
    expect_heading(page, "You are signed out")
    page.goto("/me/profile", wait_until="commit")
    page.wait_for_selector("[name=login]")


def test_signing_out_at_the_provider_ends_the_session_here(world, page):
    page.goto("/me/profile", wait_until="commit")
    sign_in(page, "cleo")
    assert page.inner_text("#user-id") == "COLLEG:cleo"
    page.goto(f"{world.issuer}/session/end")
    page.get_by_role("button", name="Yes, sign me out").click()
    expect_heading(page, "Sign-out Success")
    assert page.request.get("/api/v1/me").status == 401


def test_linking_a_second_sign_in_and_unlinking_it(page):
    page.goto("/me/sign-ins", wait_until="commit")
    sign_in(page, "erik")
    press(page, "Link another sign-in")
    page.context.clear_cookies(domain="localhost")
    follow(page, "Hill College")
    sign_in(page, "erik-at-work")
    expect_heading(page, "Link these sign-ins?")
    inspect(page, "link-sign-ins")
    press(page, "Link them")
    page.get_by_text("Unlink this sign-in").click()
    inspect(page, "sign-ins")
    press(page, "Unlink")
    expect_heading(page, "You are signed out")


def test_the_only_provider_is_reached_without_javascript(world):
    options = {"base_url": world.site.url, "java_script_enabled": False}
    with closing(world.browser.new_context(**options)) as context:
        page = context.new_page()
        page.goto("/me/profile", wait_until="commit")
        sign_in(page, "dana")
        assert page.inner_text("#user-id") == "COLLEG:dana"
