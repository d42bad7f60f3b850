from urllib.robotparser import RobotFileParser

import pytest
from lxml import etree

from gateway.citing import sitemaps

PUBLIC = ["/", "/corpus", "/corpus/songs", "/corpus/songs/lullaby.wav", "/corpus/words.lift"]
PUBLIC += ["/more", "/more/a%26b%20%C3%A9.wav", "/more/deeper", "/more/deeper/x.wav"]
SITEMAPS = "{http://www.sitemaps.org/schemas/sitemap/0.9}"


def addresses(site, url):
    root = etree.fromstring(site.script().get(url).content)
    return root.tag.removeprefix(SITEMAPS), [each.text for each in root.iter(f"{SITEMAPS}loc")]


@pytest.fixture
def pages(site):
    site.deposit()
    site.deposit({"a&b é.wav": b"x", **{f"deep/{n}.wav": b"%d" % n for n in range(25)}}, "/more")
    site.damlr("node", "set", "/more/deep", "--hidden")
    site.damlr("level", "/more/deep", "open")
    site.deposit({"x.wav": b"y"}, "/more/deeper")
    site.damlr("withdraw", "/corpus/stories")
    site.damlr("withdraw", "/corpus/songs/lullaby.eaf")
    return sorted(f"{site.url}/browse{p}" for p in PUBLIC)


def test_hidden_and_withdrawn_pages_are_left_out(site, pages):
    robots = RobotFileParser()
    robots.parse(site.script().get("/robots.txt").text.splitlines())
    kind, listed = addresses(site, robots.site_maps()[0])
    assert (kind, sorted(listed)) == ("urlset", pages)
    assert all(robots.can_fetch("*", url) and site.browser().get(url).is_success for url in listed)


@pytest.mark.parametrize(("limit", "most"), [("MAX_ADDRESSES", 6), ("MAX_BYTES", 300)])
def test_too_many_pages_get_an_index_of_parts(site, pages, monkeypatch, limit, most):
    monkeypatch.setattr(sitemaps, limit, most)
    monkeypatch.setattr(sitemaps, "PART_SIZE", 4)
    kind, parts = addresses(site, "/sitemap.xml")
    listed = [url for part in parts for url in addresses(site, part)[1]]
    assert (kind, sorted(listed)) == ("sitemapindex", pages)
    for number in (0, 8, 10**17):  # the eighth has only hidden nodes
        assert site.script().get(f"/sitemap-{number}.xml").status_code == 404
