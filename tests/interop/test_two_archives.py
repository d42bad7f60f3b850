"""Our service provider signs in through our IdP: at home, and at a partner."""

from contextlib import ExitStack, closing

import pytest

from gateway.home_idp.store import home_consents
from tests.gateway.home_idp.visitors import PASSWORD, add_account, enable
from tests.peers import Browser, chromium
from tests.site import Site


@pytest.fixture(scope="module")
def sites(tmp_path_factory):
    with ExitStack() as stack:
        inl, mpi = (
            stack.enter_context(closing(Site(tmp_path_factory.mktemp(id_), id_)))
            for id_ in ("INL_LA", "MPI_LA")
        )
        enable(inl)
        add_account(
            inl, "ada", "--first-name", "Ada", "--status", "staff", "--email", "a@example.org"
        )
        for site in (inl, mpi):
            site.deposit()
            site.damlr("level", "/corpus", "academic")
            stack.enter_context(site.serving())
        yield inl, mpi


def introduce(inl, mpi, profile, *options):
    inl.damlr("home", "sp", "add", f"{mpi.url}/saml/metadata", *options)
    file = mpi.folder / "idp.xml"
    file.write_bytes(inl.damlr("home", "metadata").stdout_bytes)
    mpi.damlr("idp", "add", file, "--id", "INL_LA", "--academic", "--profile", profile)


def read(browser, site):
    page = browser.sign_in(
        f"{site.url}/login?idp=INL_LA&next=/r/corpus/words.lift", "ada", PASSWORD
    )
    return browser.submit(page, decision="agree") if "agreements" in page.url.path else page


def test_an_archive_trusts_its_own_idp_with_no_further_step(sites):
    inl, _ = sites
    with Browser() as browser:
        assert read(browser, inl).content == b"<lift/>"


@pytest.mark.parametrize(
    ("profile", "options"),
    [
        ("saml1-artifact", ["--attribute-query"]),
        ("saml1-artifact", []),
        ("saml1-post", []),
        ("saml2-artifact", []),
        ("saml2-post", []),
    ],
)
def test_a_partner_signs_our_people_in(sites, profile, options):
    inl, mpi = sites
    introduce(inl, mpi, profile, *options)
    with Browser() as browser:
        assert read(browser, mpi).content == b"<lift/>"
    [account] = mpi.json("account", "list", "ada")
    assert (account["user_id"], account["email"]) == ("INL_LA:ada", "a@example.org")


def test_signing_out_at_a_partner_signs_out_at_home(sites):
    inl, mpi = sites
    introduce(inl, mpi, "saml2-post")
    with Browser() as browser:
        read(browser, inl)
        read(browser, mpi)
        page = browser.submit(browser.get(f"{mpi.url}/browse/"))
        browser.relay(browser.get(page.headers["Refresh"].partition("url=")[2]))
        for site in sites:
            reply = browser.get(f"{site.url}/r/corpus/words.lift", headers={"Accept": "*/*"})
            assert reply.status_code == 401
        assert 'name="password"' in browser.get(f"{inl.url}/idp/").text


def test_chromium_lets_the_consent_form_lead_to_another_site(sites):
    inl, mpi = sites
    with chromium() as browser:
        for profile in ("saml1-artifact", "saml2-post"):
            introduce(inl, mpi, profile)
            with inl.archive.write() as tx:
                home_consents.remove_all(tx, "ada")
            page = browser.new_page()
            page.goto(f"{mpi.url}/login?idp=INL_LA&next=/me/profile")
            page.get_by_label("User name").fill("ada")
            page.get_by_label("Password").fill(PASSWORD)
            page.keyboard.press("Enter")
            page.get_by_role("button", name="Share and continue").click()
            assert page.locator("#user-id").inner_text() == "INL_LA:ada"
