"""A depositor makes a link, and a relative listens on a phone."""

from gateway.demo import sound
from tests.browser.pages import expect_heading, inspect, press
from tests.peers import wait_until
from tests.peers.chromium import chromium

SOUND = sound.tune("flood", 5)
PHONE = {"viewport": {"width": 390, "height": 844}, "is_mobile": True, "has_touch": True}


def test_a_relative_gets_from_the_link_to_a_playing_recording_in_two_taps(site):
    site.deposit({"flood.wav": SOUND, "elders/oath.wav": SOUND, "flood.pdf": b"%PDF"}, "/stories")
    site.damlr("node", "set", "/stories", "--title", "Stories of the river")
    site.person("mona")
    site.damlr("manager", "add", "/stories", "mona")
    with site.serving(), chromium() as browser:
        mona = browser.new_page(viewport={"width": 900, "height": 700})
        [(name, value)] = site.session("mona").items()
        mona.context.add_cookies([{"name": name, "value": value, "url": site.url}])
        mona.goto(f"{site.url}/manage/tree/stories")
        mona.get_by_text("Make a link", exact=True).click()
        mona.get_by_label("For whom").fill("Aunt Maria")
        press(mona, "Make the link")
        expect_heading(mona, "The link for Aunt Maria is ready")
        assert "It opens 3 of the 3 files" in mona.inner_text("main")
        inspect(mona, "link-made")
        url = mona.inner_text("#link")

        phone, sent = browser.new_page(**PHONE), []
        phone.on("request", lambda request: sent.append((request.url, request.headers)))
        phone.goto(url)
        inspect(phone, "link-first-page")
        phone.get_by_role("button", name="I agree").tap()
        player = phone.locator("audio").first
        player.tap(position={"x": 26, "y": 27})  # the browser's own play button
        wait_until(lambda: player.evaluate("audio => audio.currentTime > 0"), "the recording")
        inspect(phone, "link-contents")
        key = url.rpartition("=")[2]
        leaks = [to for to, headers in sent if key in to + headers.get("referer", "")]
        assert leaks == [url]

        mona.set_viewport_size(PHONE["viewport"])
        mona.goto(f"{site.url}/manage/links?path=/stories")
        inspect(mona, "link-overview")
        mona.goto(f"{site.url}/manage/tree/stories")
        inspect(mona, "link-on-node-page")
        press(mona, "Revoke the link for Aunt Maria")
        mona.get_by_text("The link no longer works.").wait_for()
        phone.reload()
        expect_heading(phone, "This link does not work")
        inspect(phone, "link-dead")
