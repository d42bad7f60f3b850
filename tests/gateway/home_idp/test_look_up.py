from contextlib import closing

import pytest
from werkzeug import Response

from gateway.archive import rate_limits
from gateway.home_idp import look_up
from tests.databases import everything_in
from tests.gateway.home_idp.devices import give_password
from tests.gateway.home_idp.visitors import add_account
from tests.partners import answering, befriend
from tests.site import Site


@pytest.fixture
def mpi(home, tmp_path):
    """A partner whose own IdP is off."""
    (tmp_path / "mpi").mkdir()
    other = Site(tmp_path / "mpi", "MPI_LA", prefix="10032")
    with closing(other), answering(home), answering(other):
        befriend(home, other)
        yield other


def choose(site, name, decision):
    browser = site.browser()
    browser.submit(give_password(browser, "/idp/", name), decision=decision)


def found(site, text):
    return [each["user_id"] for each in site.json("home", "look-up", "INL_LA", text)["people"]]


def test_only_those_who_agreed_are_found_and_only_while_they_are_here(home, mpi):
    add_account(home, "zoe", "--first-name", "Zoë", "--last-name", "<b>Quill", "--email", "z@x.org")
    assert found(mpi, "zoe") == []
    choose(home, "zoe", "list")
    for text in ("zoe", "QUI z", " Z@x.org "):
        assert found(mpi, text) == ["INL_LA:zoe"], text
    for text in ("ada", "uill", "z@x", "org", "___", "%@%"):
        assert found(mpi, text) == [], text
    browser = mpi.browser("admin")
    page = browser.submit(browser.get("/manage/look-up"), text="quill").text
    assert ("INL_LA:zoe" in page, "Zoë &lt;b&gt;Quill" in page) == (True, True)
    assert "z@x.org" not in page

    home.damlr("home", "account", "set", "zoe", "--last-name", "Thrush")
    assert (found(mpi, "quill"), found(mpi, "thrush")) == ([], ["INL_LA:zoe"])
    home.damlr("account", "suspend", "zoe")
    assert found(mpi, "zoe") == []
    home.damlr("account", "resume", "zoe")
    choose(home, "zoe", "unlist")
    assert found(mpi, "zoe") == []
    choose(home, "zoe", "list")
    home.damlr("account", "erase", "zoe", "--yes")
    assert [each for each in ("zoe", "thrush") if each in everything_in(home)] == []


def test_a_look_up_needs_a_manager_a_signature_and_enough_letters(home, mpi):
    assert mpi.script("anna").post("/manage/look-up").status_code == 403
    assert home.script("admin").post(look_up.ROUTE, json={"text": "ada"}).status_code == 401
    for text in ("", "ad", "a a a", "%%%", "a" * 201, "ada\0"):
        mpi.damlr("home", "look-up", "INL_LA", text, status=2)
    mpi.damlr("home", "look-up", "NOBODY", "ada", status=2)
    assert home.json("home", "look-up", "MPI_LA", "ada") == {"people": [], "more": False}


@pytest.mark.parametrize("name", ["LOOK_UPS_OF_MANAGER", "LOOK_UPS_OF_PARTNER"])
def test_both_archives_limit_the_rate(mpi, monkeypatch, name):
    monkeypatch.setattr(rate_limits, name, getattr(rate_limits, name)._replace(most=1))
    found(mpi, "ada")
    assert "too many" in mpi.damlr("home", "look-up", "INL_LA", "ada", status=1).output


def test_a_partner_cannot_name_the_user_of_another_archive(home, mpi):
    body = '{"people": [{"user_id": "MPI_LA:admin", "name": "Ada", "affiliation": ""}]}'
    home.tamper = lambda _app: Response(body)
    assert found(mpi, "ada") == []
    home.tamper = lambda _app: Response("<html>")
    assert "not believed" in mpi.damlr("home", "look-up", "INL_LA", "ada", status=1).output
