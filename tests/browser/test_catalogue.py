"""Searching and browsing the federation's catalogue in Chromium."""

from urllib.parse import urljoin

from tests.browser.pages import expect_heading, follow, inspect, press
from tests.gateway.importing.deposits import COAST, bring
from tests.partners import answering
from tests.peers import chromium


def test_a_search_leads_to_our_own_entries_and_to_a_partners(site, make_site):
    other = make_site("MPI_LA", prefix="2196")
    for archive in (site, other):
        bring(archive, {name: text for name, text in COAST.items() if "Media/" not in name})
    with answering(site), answering(other), chromium() as browser:
        site.damlr("catalogue", "add", "MPI_LA", f"{other.url}/oai", "--name", "Tape archive")
        page = browser.new_context(bypass_csp=True).new_page()
        page.goto(f"{site.url}/browse/")
        inspect(page, "home")
        page.get_by_role("searchbox").fill("gunther")
        press(page, "Search")
        inspect(page, "search")
        follow(page, "tide.wav")
        expect_heading(page, "Missing")
        inspect(page, "missing-resource")

        page.go_back()
        page.locator(".facets").get_by_role("link", name="Tape archive").click()
        follow(page, "Günther's song of the tide")
        page.wait_for_url("**/partners/MPI_LA/*")
        inspect(page, "partner-entry")
        follow(page, "Go to it at Tape archive")
        page.wait_for_url(f"{other.url}/browse/c/coast/tide")


def test_the_catalogue_is_narrowed_on_a_dark_phone_without_scripts(site):
    bring(site, COAST)
    phone = {"viewport": {"width": 390, "height": 800}, "color_scheme": "dark", "bypass_csp": True}
    with answering(site), chromium() as browser:
        page = browser.new_context(**phone, java_script_enabled=False).new_page()
        page.goto(f"{site.url}/browse/")
        follow(page, "Western Frisian")
        page.get_by_text("Narrow the search").click()
        follow(page, "Audio")
        expect_heading(page, "1 result")
        narrowed, page = page.url, browser.new_context(**phone).new_page()
        for name, url in (("dark-search", narrowed), ("dark-collection", "/browse/c/coast")):
            page.goto(urljoin(site.url, url))
            inspect(page, name)
