"""Chromium with a virtual passkey at the home IdP."""

import io
import wave
from contextlib import closing

from tests.browser.pages import expect_heading, follow, inspect, press
from tests.browser.test_guest import sign_in
from tests.gateway.home_idp.visitors import add_account, ask, enable
from tests.peers import chromium
from tests.site import Site


def recording():
    with wave.open(content := io.BytesIO(), "wb") as sound:
        sound.setparams((1, 2, 8000, 0, "NONE", ""))
        sound.writeframes(bytes(16_000))
    return content.getvalue()


def plug_in_authenticator(page):
    devtools = page.context.new_cdp_session(page)
    devtools.send("WebAuthn.enable")
    options = {"protocol": "ctap2", "transport": "internal", "hasResidentKey": True}
    options |= {"hasUserVerification": True, "isUserVerified": True}
    devtools.send("WebAuthn.addVirtualAuthenticator", {"options": options})


def test_chromium_signs_in_with_a_passkey_and_plays_a_recording(tmp_path):
    with closing(Site(tmp_path, host="localhost")) as site:
        enable(site)
        add_account(site, "ada", "--first-name", "Ada", "--email", "ada@example.org")
        site.deposit({"song.wav": recording()})
        site.person("ada")
        site.damlr("grant", "/corpus", "U:ada", "R")
        site.damlr("second-factor", "require", "/corpus")
        with site.serving(), chromium() as browser:
            page = browser.new_page()
            plug_in_authenticator(page)
            page.goto(f"{site.url}/idp/factors")
            sign_in(page, "ada")
            follow(page, "Add an app")
            inspect(page, "add-app")
            follow(page, "Cancel")
            page.get_by_label("Name of the device").fill("Laptop")
            press(page, "Add a passkey")
            expect_heading(page, "Save your recovery codes")
            inspect(page, "recovery-codes")
            page.goto(f"{site.url}/idp/factors")
            press(page, "Add a passkey")  # the browser refuses a second one on the same device
            page.get_by_role("alert").wait_for()
            inspect(page, "factors")
            page.goto(
                site.url + ask(site, site.browser(follow_redirects=False)).headers["location"]
            )
            expect_heading(page, "Share your details?")
            inspect(page, "consent")
            page.goto(f"{site.url}/idp/")
            inspect(page, "home-account")

            page.context.clear_cookies()
            page.goto(f"{site.url}/login/second-factor/check")
            inspect(page, "second-factor-missing")
            page.goto(f"{site.url}/browse/corpus/song.wav")
            assert page.locator("audio").count() == 0
            follow(page, "Sign in")
            sign_in(page, "ada")
            expect_heading(page, "Confirm that it is you")
            inspect(page, "second-step")
            press(page, "Use your passkey")
            player = page.locator("audio")
            player.evaluate("audio => { audio.muted = true; return audio.play() }")
            page.wait_for_function("() => document.querySelector('audio').currentTime > 0")
