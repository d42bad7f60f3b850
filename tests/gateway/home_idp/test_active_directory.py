"""Disabled accounts, large groups, and a sync that is written a few people at a time."""

from contextlib import contextmanager

import pytest

from gateway.accounts.store import accounts
from gateway.archive.actors import OPERATOR
from gateway.base.errors import UnavailableError
from gateway.home_idp import directory_changes, directory_sync
from gateway.rights import groups
from tests.gateway.home_idp.visitors import directory_toml, enable, sign_in, told
from tests.peers.active_directory import BUSY, NO_SUCH_OBJECT, PEOPLE, REFERRAL, active_directory

LULLABY = "/corpus/songs/lullaby.wav"
NAMES = [f"p{number}" for number in range(8)]
FIELD, BANNED, INNER = (f"cn={name},dc=ad,dc=example" for name in ("field", "banned", "inner"))


def dns(names):
    return [f"cn={name},{PEOPLE}" for name in names]


@pytest.fixture
def ad(tmp_path):
    with active_directory(tmp_path) as server:
        server.entries[FIELD] = {"member": [server.put_person(name) for name in NAMES]}
        server.entries[BANNED] = {}
        yield server


@pytest.fixture
def home(corpus, ad):
    corpus.configure(directory_toml(ad.settings(groups={"Field": FIELD, "Banned": BANNED})))
    corpus.damlr("grant", "/corpus", "G:Field", "R")
    corpus.damlr("grant", "/corpus", "G:Banned", "DENY")
    sync(corpus)
    return corpus


def sync(site, status=0):
    return site.damlr("home", "directory", "sync", status=status).output


def members(site, group):
    with site.archive.read() as tx:
        return [each.member.rpartition(":")[2] for each in groups.members(tx, OPERATOR, group)]


def reason(script):
    reply = script.get(f"/r{LULLABY}")
    return "allowed" if reply.is_success else reply.json()["reason"]


@pytest.mark.parametrize(
    ("stop", "expected"),
    [
        ({"userAccountControl": 514}, "account-suspended"),
        ({"accountExpires": 132_380_352_000_000_000}, "account-expired"),
        ({"accountExpires": "soon"}, "account-suspended"),
    ],
)
def test_a_stopped_account_loses_its_tokens_and_groups_until_it_is_back(home, ad, stop, expected):
    home.person("p0")
    script = home.script("p0")
    sync(home)
    ad.put_person("p0", **stop)
    sync(home)
    assert (reason(script), members(home, "Field")) == (expected, NAMES[1:])
    ad.put_person("p0", accountExpires=0)
    sync(home)
    assert (reason(script), members(home, "Field")) == ("allowed", NAMES)


def test_a_sign_in_meets_the_stop_before_any_sync(home, ad):
    enable(home)
    ad.put_person("p0", userAccountControl=66050)
    ad.put_person("p1", accountExpires=1)
    assert [bool(told(sign_in(home, name))) for name in NAMES[:3]] == [False, False, True]
    assert "disabled" in home.json("account", "list", "p0")[0]["suspension_note"]


def test_a_disabled_account_stays_under_its_deny_and_is_stopped_before_it_exists(home, ad):
    ad.entries[BANNED] = {"member": [ad.put_person("p0", userAccountControl=514)]}
    sync(home)
    assert members(home, "Banned") == ["p0"]
    assert home.json("account", "list", "p0")[0]["suspended_at"]


def test_a_service_account_that_cannot_see_the_flag_is_reported(home, ad):
    ad.put_person("p0", userAccountControl=None)
    assert "userAccountControl is not shown for 1 entries" in sync(home)


@pytest.mark.parametrize(
    ("part", "instead"),
    [
        *(("later_range", code) for code in (BUSY, NO_SUCH_OBJECT, REFERRAL, 0)),
        ("later_range", {}),
        ("later_range", {"member;range=4-*": dns(NAMES[4:])}),
        ("later_range", {"member;range=3-2": []}),
        ("later_page", BUSY),
        ("later_page", 0),
    ],
)
def test_a_later_range_or_page_that_fails_changes_nothing(home, ad, part, instead):
    ad.entries[BANNED] = {"member": dns(NAMES)}
    sync(home)
    setattr(ad, part, instead)
    assert "directory ad" in sync(home, status=1)
    assert members(home, "Banned") == members(home, "Field") == NAMES


@pytest.mark.parametrize("instead", [REFERRAL, 0, "no name"])
def test_an_inner_group_that_cannot_be_read_lifts_no_deny_and_keeps_no_grant(home, ad, instead):
    ad.entries[INNER] = {"member": dns(["p0"])}
    ad.entries[FIELD] = ad.entries[BANNED] = outer = {"member": [INNER]}
    sync(home)
    ad.entries[INNER] = instead
    outer["member"] = [instead if isinstance(instead, str) else INNER, *dns(["p1"])]
    assert "the group Field may lack members" in sync(home, status=1)
    assert (members(home, "Banned"), members(home, "Field")) == (["p0", "p1"], ["p1"])


@pytest.fixture
def one_at_a_time(monkeypatch):
    monkeypatch.setattr(directory_sync, "TURN_SECONDS", 0)
    monkeypatch.setattr(directory_changes, "BATCH_WEIGHT", 1)


def after_each_write(site, monkeypatch, look):
    write = site.archive.write

    @contextmanager
    def watched(**options):
        with write(**options) as tx:
            yield tx
        look()

    monkeypatch.setattr(site.archive, "write", watched)


@pytest.mark.usefixtures("one_at_a_time")
def test_nobody_is_let_in_between_two_transactions(home, ad, monkeypatch):
    """Everybody is refused before the sync and after it, each time for another reason."""
    joined = [home.person(name) for name in NAMES[:6]][4]
    with home.archive.write() as tx:
        accounts.set_identifier(tx, accounts.Identifier("INL_LA:p7", joined.id, None))
    ad.put_person("p2", userAccountControl=514)
    ad.entries[FIELD] = {"member": dns(["p1", "p2", "p3", "p4"])}
    ad.entries[BANNED] = {"member": dns(["p1", "p3", "p4"])}
    sync(home)
    ad.put_person("p2")
    ad.put_person("p3", userAccountControl=514)
    ad.entries[FIELD] = {"member": dns(["p0", "p2", "p3", "p4", "p5"])}
    ad.entries[BANNED] = {"member": dns(["p0", "p2", "p5", "p7"])}
    seen = []

    def look():
        answers = [home.json("explain", name, LULLABY, status=None) for name in NAMES[:6]]
        seen.append([each["reason"] for each in answers])

    after_each_write(home, monkeypatch, look)
    directory_sync.sync(home.archive)
    assert len(seen) == 6
    assert seen[0][3] == "account-suspended"
    assert seen[-1] == ["denied", "no-grant", "denied", "account-suspended", "denied", "denied"]
    assert "grant" not in {each for reasons in seen for each in reasons}


@pytest.mark.usefixtures("one_at_a_time")
def test_a_sync_that_is_cut_short_is_made_good_by_the_next(corpus, ad, monkeypatch):
    corpus.configure(directory_toml(ad.settings(groups={"Field": FIELD})))

    def fail():
        if members(corpus, "Field"):
            raise UnavailableError("the database is out of reach")

    after_each_write(corpus, monkeypatch, fail)
    with pytest.raises(UnavailableError):
        directory_sync.sync(corpus.archive)
    assert members(corpus, "Field") == ["p0"]
    settings = corpus.home / "damlr.toml"
    settings.write_text(settings.read_text().replace("groups =", "# groups ="))
    sync(corpus)
    assert members(corpus, "Field") == []


def test_two_syncs_do_not_run_at_once(home, monkeypatch):
    monkeypatch.setattr(directory_sync, "WAIT_SECONDS", 0)
    with home.archive.database.alone("directory-sync"):
        assert "another sync" in sync(home, status=1)
