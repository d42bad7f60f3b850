import pytest

from idp_bridge import signature
from idp_bridge.metadata.reader import parse_entities
from tests.gateway.home_idp.visitors import (
    METADATA,
    PARTNER,
    PASSWORD,
    add_account,
    answer_in,
    directory_toml,
    sign_in,
    told,
    trust,
)


def test_details_are_changed_one_by_one(home):
    home.damlr("home", "account", "set", "INL_LA:Ada", "--status", "Staff", "--email", "")
    [ada] = home.json("home", "account", "list")
    assert (ada["first_name"], ada["statuses"], ada["email"]) == ("Ada", ["staff"], None)
    assert "argon2" not in str(ada)


@pytest.mark.parametrize(
    ("words", "password", "cause"),
    [
        (["ADA"], PASSWORD, "has an account already"),
        (["bo", "--email", "ADA@example.org"], PASSWORD, "has an account already"),
        (["guest-abc"], PASSWORD, "for guests"),
        (["MPI_LA:bo"], PASSWORD, "not a name of this archive"),
        (["\u212aim"], PASSWORD, "not a name of this archive"),
        (["bo", "--status", "wizard"], PASSWORD, "status:"),
        (["bo", "--email", "bo"], PASSWORD, "e-mail:"),
        (["bo", "--last-name", "x" * 201], PASSWORD, "last name:"),
        (["bo"], "short", "10 to 1024"),
        (["bo"], "aaaaaaaaaaaaaaaa", "too easy"),
        (["bo", "--email", "bo@example.org"], "Bo@example.org", "too easy"),
        (["bo"], "two lines\nof password", "control characters"),
    ],
)
def test_a_bad_account_is_refused_with_the_cause(home, words, password, cause):
    assert cause in add_account(home, *words, password=password, status=None).stderr
    assert len(home.json("home", "account", "list")) == 1


def test_a_name_is_never_issued_twice(home):
    home.damlr("home", "account", "remove", "ada")
    assert "never issued again" in add_account(home, "ada", "--same-person", status=1).output


def test_a_userid_that_has_signed_in_is_not_taken_over_by_mistake(home):
    home.person("INL_LA:remco")
    assert "--same-person" in add_account(home, "remco", status=1).output
    add_account(home, "remco", "--same-person")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_password_is_read_as_a_windows_shell_pipes_it(home, encoding):
    piped = "één nieuw wachtwoord\r\n".encode(encoding)
    home.damlr("home", "account", "password", "ada", "--password-stdin", input=piped)
    assert told(sign_in(home, password="één nieuw wachtwoord"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "windows-1252"])
def test_metadata_is_read_as_editors_save_it(home, encoding):
    declared = f'<?xml version="1.0" encoding="{encoding.removesuffix("-sig")}"?>\n{METADATA}'
    trust(home, metadata=declared.replace("\n", "\r\n").encode(encoding))
    [provider] = home.json("home", "sp", "list")
    assert (provider["entity_id"], provider["name"]) == (PARTNER, "Musée fictif")


@pytest.mark.parametrize(
    ("metadata", "cause"),
    [
        ("<html/>", "not SAML metadata"),
        (METADATA[:200], "not well-formed"),
        (METADATA.replace("SPSSO", "IDPSSO"), "not a service provider"),
        (METADATA.replace("https://partner.example/acs", "http://partner.example/acs"), "https"),
        (METADATA.replace("entityID", 'validUntil="2020-01-01T00:00:00Z" entityID'), "expired"),
        (METADATA + " " * 1_000_000, "larger than"),
    ],
    ids=lambda value: value[:12],
)
def test_bad_metadata_changes_nothing(home, metadata, cause):
    before = home.json("home", "sp", "list")
    output = trust(home, "--allow-sha1", metadata=metadata, status=2).output
    assert cause in output
    assert "sp.xml" in output
    assert home.json("home", "sp", "list") == before


def test_metadata_published_during_a_rollover_is_good_before_and_after(home):
    def published():
        [entity] = parse_entities(home.damlr("home", "metadata").stdout_bytes)
        return entity.idp.signing_certificates

    [old] = published()
    home.damlr("home", "key", "switch", status=1)
    home.damlr("home", "key", "prepare")
    home.damlr("home", "key", "prepare", status=1)
    both = published()
    signature.verify(answer_in(sign_in(home)), [old])
    home.damlr("home", "key", "switch")
    [new] = published()
    signature.verify(answer_in(sign_in(home)), [new])
    assert both == (old, new)


def test_metadata_is_not_fetched_over_plain_http_nor_added_for_the_archive_itself(
    home, monkeypatch
):
    monkeypatch.setattr(
        "gateway.home_idp.commands.home.download", lambda *_, **__: pytest.fail("it was fetched")
    )
    assert "https only" in home.damlr("home", "sp", "add", "http://sp.example/", status=2).output
    own = METADATA.replace(PARTNER, f"{home.url}/saml/metadata")
    assert "trusted already" in trust(home, metadata=own, status=2).output


GUESTS = {"url": "ldaps://127.0.0.1", "bind_dn": "cn=a", "password_file": "p", "guests_base": "o=g"}


@pytest.mark.parametrize(
    ("toml", "cause"),
    [
        ('[home]\nrelease = ["email"]', "include user_id"),
        ('[home]\nscope = "@inl.example"', "not a domain"),
        ('[home.guests]\nregistration = "yes"', "home.guests.registration"),
        (directory_toml(GUESTS | {"name": "a"}, GUESTS | {"name": "a"}), "name of its own"),
        (directory_toml(GUESTS | {"name": "a"}, GUESTS | {"name": "b"}), "only one directory"),
        (directory_toml(GUESTS | {"name": "a", "groups": {"Guest": "cn=g"}}), "built in"),
    ],
    ids=range(6),
)
def test_settings_that_cannot_work_are_refused(site, toml, cause):
    site.configure(toml)
    assert cause in site.damlr("home", "enable", status=2).output
