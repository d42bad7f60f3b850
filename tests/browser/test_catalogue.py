"""Searching and browsing the federation's catalogue in Chromium."""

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
