"""An archive's own colours and links, and its status page."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gateway.app import doctor
from gateway.base import colours
from gateway.base.findings import Finding, Severity
from gateway.operations.pages import STATIC

LOOK = """
[look]
colour = "#7A2E1D"
footer_links = [{ label = "<About>", url = "https://hill.example.org/?a=1&b=2" }]
[saml]
privacy_url = "https://hill.example.org/privacy"
"""


def test_every_kind_of_page_has_the_archives_links_and_colour(make_site):
    site = make_site(toml=LOOK)
    browser = site.browser()
    for route in ("/browse/", "/login", "/nothing", "/search"):
        page = browser.get(route).text
        assert '<a href="https://hill.example.org/privacy" rel="privacy-policy">' in page
        assert 'href="https://hill.example.org/?a=1&amp;b=2" dir="auto">&lt;About&gt;</a>' in page
        assert 'href="/colours.css"' in page
    assert "--accent: #7a2e1d" in browser.get("/colours.css").text


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ('colour = "red; } body { display: none"', "look.colour: write a colour in hexadecimal"),
        ('colour = "#fc0"', 'colour #ffcc00 is too light for links and buttons: try "#'),
        ('dark_colour = "#123"', "is too dark for links on a dark page"),
        ('background = "#555"', "is too dark for the text on it"),
        ('privacy_url = "javascript:alert(1)"', "look.privacy_url: write an address"),
        ('footer_links = [{label = "a", url = "//b.example"}]', "write an address"),
    ],
)
def test_what_would_spoil_the_pages_is_refused(site, line, complaint):
    site.configure(f"[look]\n{line}")
    assert complaint in site.damlr("serve", "--check", status=2).output


@given(st.binary(min_size=3, max_size=3))
def test_any_colour_is_readable_or_leads_to_one_that_is(raw):
    try:
        sheet = colours.style_sheet("#" + raw.hex(), None, None)
    except ValueError as error:
        sheet = colours.style_sheet(re.search('try "(.*)"', str(error))[1], None, None)
    light, light_tint, dark, dark_tint = re.findall("#[0-9a-f]{6}", sheet)
    pairs = [(light, colours.PAPER), (light, light_tint), (dark, colours.DARK_CARD)]
    assert min(colours.contrast(*pair) for pair in [*pairs, (dark, dark_tint)]) >= 4.5


def test_the_colours_that_are_checked_against_are_the_style_sheets():
    sheet = (STATIC / "damlr.css").read_text()
    named = {"paper": colours.PAPER, "accent": colours.ACCENT, "muted": colours.MUTED}
    for name, value in (named | {"card": colours.DARK_CARD}).items():
        assert f"--{name}: {value};" in sheet
    assert colours.contrast("#000000", "#ffffff") == pytest.approx(21)


def test_administrators_see_what_doctor_says_with_failures_first(corpus, monkeypatch):
    said = corpus.json("doctor", status=None)
    runs = []

    def broken(_archive):
        runs.append(1)
        yield Finding(Severity.FAILURE, "tapes", "the <b>shelf</b> fell")

    monkeypatch.setattr(doctor, "CHECKS", [*doctor.CHECKS, broken])
    corpus.damlr("manager", "add", "/corpus", "mia")
    assert corpus.browser("mia").get("/manage/status").status_code == 403
    assert not runs
    first, second = (corpus.browser("admin").get("/manage/status").text for _ in range(2))
    for page in (first, second):
        assert page.count("<li>") == len(said) + 1
        assert page.index("&lt;b&gt;shelf") < page.index(">Working<")
        assert "Something is not working." in page
    assert runs == [1]
