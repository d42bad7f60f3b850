"""Sharing in Chromium, with mail that goes through a real SMTP server.

The pictures in the depositor's guide come from here:

    DAMLR_GUIDE_PICTURES=docs/images pytest tests/browser/test_sharing.py
"""

import os
from contextlib import ExitStack, closing
from pathlib import Path

import pytest

from gateway.mail.sending import send_due
from tests.browser.pages import expect_heading, follow, inspect, press
from tests.gateway.sharing.steps import accept, reads
from tests.mailbox import link_in
from tests.partners import answering
from tests.peers import chromium
from tests.peers.smtp import smtp_sink
from tests.site import SAMPLE, Site


class Scene:
    def __init__(self, site, browser, sink):
        self.site, self.browser, self.sink = site, browser, sink

    def visit(self, user, url):
        page = self.browser.new_page(viewport={"width": 860, "height": 600})
        for name, secret in (self.site.session(user) if user else {}).items():
            page.context.add_cookies([{"name": name, "value": secret, "url": self.site.url}])
        page.goto(url if url.startswith("http") else self.site.url + url)
        return page

    def link_mailed_to(self, address):
        send_due(self.site.archive)
        return link_in(self.sink.take(address))


@pytest.fixture(scope="module")
def scene(tmp_path_factory):
    with ExitStack() as stack:
        browser, sink = stack.enter_context(chromium()), stack.enter_context(smtp_sink())
        toml = f'[mail]\nhost = "{sink.host}"\nport = {sink.port}\nsecurity = "none"\n'
        toml += "[sharing]\nsign_in_by_mail = true"
        site = stack.enter_context(closing(Site(tmp_path_factory.mktemp("sharing"), toml=toml)))
        site.deposit()
        for user, name in {"mona": "Mona Marsh", "MPI_LA:a17": "Anna Dvořák"}.items():
            first, last = name.split()
            names = {"first_name": [first], "last_name": [last]}
            site.person(user, attributes=names | {"affiliation": ["Example University"]})
        site.damlr("manager", "add", "/corpus", "mona")
        site.damlr("node", "set", "/corpus/stories", "--title", "Stories of the coast")
        site.damlr("grant", "/corpus/stories", "MPI_LA:a17", "R")
        stack.enter_context(answering(site))
        yield Scene(site, browser, sink)


def picture(page, name, first, last):
    """The part of the page from one element down to another."""
    if folder := os.environ.get("DAMLR_GUIDE_PICTURES"):
        page.evaluate("scrollTo(0, 0)")
        main, top, bottom = (page.locator(e).first.bounding_box() for e in ("main", first, last))
        height = bottom["y"] + bottom["height"] - top["y"] + 24
        clip = {"x": main["x"], "y": top["y"] - 12, "width": main["width"], "height": height}
        page.screenshot(path=Path(folder) / f"{name}.png", clip=clip, full_page=True)


def test_a_colleague_known_only_by_address_in_three_steps(scene):
    mona = scene.visit("mona", "/manage/tree/corpus/stories")
    mona.get_by_text("can be read by its managers and Anna Dvořák").wait_for()
    mona.get_by_label("Type names").fill("rita@example.org")
    picture(mona, "share-box", ".trail", "section.card")
    press(mona, "Preview")
    mona.get_by_text("Accepting opens 2 resources").wait_for()
    inspect(mona, "share-preview")
    picture(mona, "share-preview", "h1", "main .actions")
    press(mona, "Send")
    mona.get_by_text("1 invitation is waiting").wait_for()

    rita = scene.visit(None, scene.link_mailed_to("rita@example.org"))
    inspect(rita, "invitation")
    picture(rita, "share-invitation", "h1", "form.card")
    press(rita, "Mail me a sign-in link")
    expect_heading(rita, "Look in your mail")
    rita.goto(scene.link_mailed_to("rita@example.org"))
    rita.get_by_label("Your name").fill("Rita Reis")
    inspect(rita, "mail-arrival")
    press(rita, "Sign in and accept")
    follow(rita, "flood.wav")
    follow(rita, "Read the conditions")
    press(rita, "I agree")
    rita.get_by_role("region", name="Player").wait_for()
    played = rita.request.get(f"{scene.site.url}/r/corpus/stories/flood.wav")
    assert played.body() == SAMPLE["stories/flood.wav"]

    scene.site.damlr("invite", "/corpus/stories", "ben@example.org", "--until", "2030-06-30")
    mona.reload()
    mona.get_by_text("its managers, Anna Dvořák and Rita Reis").wait_for()
    inspect(mona, "share-node")
    picture(mona, "share-invitations", "#invitations", "#invitations + table")


def test_thirty_pasted_addresses_get_a_terms_access(scene):
    site, students = scene.site, [f"student{n}@example.org" for n in range(30)]
    to_line = "To: " + "; ".join(f"Student, No{n} <{each}>" for n, each in enumerate(students))
    mona = scene.visit("mona", "/manage/tree/corpus/songs")
    mona.get_by_label("Type names").fill(f"{to_line}\nlate@nowhere")
    mona.get_by_label("Access ends after").fill("2099-06-30")
    press(mona, "Preview")
    mona.get_by_text("Line 2:").wait_for()
    inspect(mona, "share-fault")
    mona.get_by_label("Type names").fill(f"{to_line}\ndvor")
    mona.get_by_role("button", name="Anna Dvořák").click()
    press(mona, "Preview")
    press(mona, "Send")
    mona.get_by_text("Shared with 1 person or group. 30 invitations sent.").wait_for()

    for number, address in enumerate(students):
        user, link = site.person(f"UNI_LA:s{number}").user_id, scene.link_mailed_to(address)
        if number:
            accept(site, user, link)
        else:
            assert not reads(site, user, "/r/corpus/songs/lullaby.wav")
            page = scene.visit(user, link)
            press(page, "Accept")
            page.get_by_text("You have accepted").wait_for()
        assert reads(site, user, "/r/corpus/songs/lullaby.wav")
    site.damlr("explain", user, "/corpus/songs/lullaby.wav", "--at", "2099-06-30T23:00")
    site.damlr("explain", user, "/corpus/songs/lullaby.wav", "--at", "2099-07-01", status=1)


def test_a_class_link_with_approval(scene):
    mona = scene.visit("mona", "/manage/tree/corpus")
    mona.get_by_text("Make a link for a class").click()
    mona.get_by_label("Name of the class").fill("Phonetics")
    mona.get_by_label("The class ends after").fill("2030-06-30")
    mona.get_by_label("I want to approve each person").check()
    press(mona, "Make the class link")
    anna = scene.visit("MPI_LA:a17", mona.locator("#class-link").inner_text())
    press(anna, "Ask to join")
    expect_heading(anna, "You have asked to join")
    follow(mona, "Go to the group")
    mona.get_by_label("Anna Dvořák").check()
    inspect(mona, "share-group")
    picture(mona, "share-class", "h2:text('Class links')", "h2:text('Class links') + section")
    press(mona, "Approve")
    mona.get_by_text("Saved.").wait_for()
    assert reads(scene.site, "MPI_LA:a17", "/r/corpus/words.lift")
