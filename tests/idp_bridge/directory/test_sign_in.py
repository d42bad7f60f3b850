import socket
from datetime import UTC, datetime

import pytest

from idp_bridge.directory.errors import (
    AmbiguousNameError,
    DirectoryUnavailableError,
    PasswordRefusedError,
    UnusableEntryError,
    WrongPasswordError,
)
from idp_bridge.person import Person, new_guest_identifier
from tests.peers import openldap

REMCO = Person(
    "remco",
    first_name="Remco",
    last_name="Dvořák",
    affiliation="Institute for Lexicology",
    emails=("remco@institute.example", "rd@institute.example"),
    statuses=("staff", "member"),
)


@pytest.mark.parametrize("name", ["remco", "REMCO", " Remco ", "ｒｅｍｃｏ"])
def test_staff_sign_in_at_the_institute(directories, name):
    assert directories.authenticate(name, "remco-pass") == REMCO


def test_starttls_protects_a_plain_url(configured, institute):
    before = len(institute.log())
    assert configured(url=institute.starttls_url).authenticate("remco", "remco-pass") == REMCO
    log = institute.log()[before:]
    assert log.index("STARTTLS") < log.index("TLS established") < log.index("BIND")


@pytest.mark.parametrize(
    ("name", "password"),
    [
        ("remco", "wrong"),
        ("nobody", "remco-pass"),
        ("", "remco-pass"),
        ("rem*", "remco-pass"),
        ("*", "remco-pass"),
        ("remco)(uid=*", "remco-pass"),
        ("remco\0", "remco-pass"),
        ("rem\\63o", "remco-pass"),
        ("remco\ud800", "remco-pass"),
        ("r" * 100_000, "remco-pass"),
        ("remco", "\0"),
        ("remco", "\u00ad"),
    ],
    ids=lambda value: ascii(value[:20]),
)
def test_a_wrong_name_or_password_is_refused(directories, name, password):
    with pytest.raises(WrongPasswordError):
        directories.authenticate(name, password)


def test_an_empty_password_never_binds(directories, institute):
    before = len(institute.log())
    with pytest.raises(WrongPasswordError):
        directories.authenticate("remco", "")
    assert 'BIND dn="uid=Remco' not in institute.log()[before:]


def test_a_password_reaches_the_directory_unchanged(directories, institute):
    password = "ﬁne ½\u00a0שלום 1"
    institute.add_person("unusual", userPassword=password.encode())
    assert directories.authenticate("unusual", password).identifier == "unusual"


def test_a_name_in_two_directories_is_refused(directories, institute, archive):
    institute.add_person("twin")
    archive.add_person("twin")
    with pytest.raises(AmbiguousNameError, match=r"in institute and .* in archive"):
        directories.authenticate("twin", "twin-pass")


def test_two_names_for_one_identifier_are_refused(configured, institute, archive):
    institute.add_person("shared", mail="first@institute.example")
    archive.add_person("shared")
    directories = configured(name_attributes=["mail"])
    assert directories.authenticate("RD@institute.example", "remco-pass") == REMCO
    with pytest.raises(AmbiguousNameError):
        directories.authenticate("first@institute.example", "shared-pass")


def test_the_filter_keeps_people_out(configured):
    with pytest.raises(WrongPasswordError):
        configured(people_filter="(damlrStatus=faculty)").authenticate("remco", "remco-pass")


@pytest.mark.parametrize("uid", ["guest-impostor", "two words", "a@b.example", "inl_la:x"])
def test_an_identifier_that_could_name_someone_else_is_refused(directories, institute, uid):
    institute.add_person(uid)
    with pytest.raises(UnusableEntryError, match=uid):
        directories.authenticate(uid, f"{uid}-pass")


def test_the_archive_overlays_attributes_but_not_the_password(directories, institute, archive):
    institute.add_person("peter", o="MPI", damlrClass="old", damlrAccountEnd="203001010000Z")
    archive.add(
        f"uid=peter,{archive.overlay}",
        ["inetOrgPerson", "damlrPerson"],
        cn="Peter",
        sn="Peter",
        userPassword="overlay-pass",
        damlrClass=["dobes", "cgn"],
        damlrAccountEnd="20400101000000+0100",
        damlrMisbehaviour="TRUE",
    )
    assert directories.authenticate("peter", "peter-pass") == Person(
        "peter",
        last_name="Peter",
        affiliation="MPI",
        classes=("dobes", "cgn"),
        ends_at=datetime(2030, 1, 1, tzinfo=UTC),
        suspended=True,
    )
    with pytest.raises(WrongPasswordError):
        directories.authenticate("peter", "overlay-pass")


def test_attributes_come_from_where_the_settings_say(configured, institute):
    institute.add_person("mapped", employeeType="faculty", damlrUserID="m.apped")
    directories = configured(
        attributes={"status": ["employeeType"]},
        identifier_attribute="damlrUserID",
        name_attributes=["uid"],
    )
    assert directories.authenticate("mapped", "mapped-pass") == Person(
        "m.apped", last_name="Mapped", statuses=("faculty",)
    )


@pytest.mark.parametrize("password", ["remco-pass", "wrong"])
def test_nobody_signs_in_while_any_directory_is_down(directories, archive, password):
    with archive.down(), pytest.raises(DirectoryUnavailableError, match="directory archive"):
        directories.authenticate("remco", password)


@pytest.mark.parametrize("scheme", ["ldap", "ldaps"])
def test_a_silent_directory_times_out(configured, scheme):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        directories = configured(
            url=f"{scheme}://127.0.0.1:{silent.getsockname()[1]}", timeout_seconds=1
        )
        with pytest.raises(DirectoryUnavailableError, match="timed out"):
            directories.authenticate("remco", "remco-pass")


@pytest.mark.parametrize("url", ["url", "starttls_url"])
def test_an_untrusted_certificate_gets_no_password(configured, institute, url):
    before = len(institute.log())
    with pytest.raises(DirectoryUnavailableError, match="CERTIFICATE_VERIFY_FAILED"):
        configured(url=getattr(institute, url), ca_file=None).authenticate("remco", "remco-pass")
    assert "BIND" not in institute.log()[before:]


def test_a_certificate_for_another_host_is_refused(configured):
    with openldap(hosts=["elsewhere.example"]) as other:
        directories = configured(**other.settings("other", people_base=other.people))
        with pytest.raises(DirectoryUnavailableError, match="mismatch"):
            directories.find("remco")


def test_a_fault_in_our_own_settings_is_not_the_users_wrong_password(configured, tmp_path):
    (tmp_path / "wrong").write_text("wrong")
    (tmp_path / "empty").write_text("\n")
    for change, cause in [
        ({"password_file": tmp_path / "wrong"}, "was not accepted"),
        ({"password_file": tmp_path / "empty"}, "no password"),
        ({"password_file": tmp_path / "absent"}, "cannot read password_file"),
        ({"ca_file": tmp_path / "wrong"}, "cannot use ca_file"),
        ({"people_base": "ou=typo,dc=institute,dc=example"}, "noSuchObject"),
    ]:
        with pytest.raises(DirectoryUnavailableError, match=cause):
            configured(**change).authenticate("remco", "remco-pass")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_password_file_may_come_from_windows(configured, institute, tmp_path, encoding):
    (tmp_path / "password").write_bytes(f"{institute.service_password}\r\n".encode(encoding))
    assert configured(password_file=tmp_path / "password").find("remco") == REMCO


def test_a_guest_is_added_changes_password_and_is_removed(directories, archive):
    guest = Person(new_guest_identifier(), "Zoë", "O'Neill, (*)", emails=("zoe@home.example",))
    directories.add_guest(guest, "the first password", host="INL_LA:remco")
    assert directories.authenticate("Zoe@home.example", "the first password") == guest
    (entry,) = archive.entries(archive.guests, "(mail=zoe@home.example)")
    assert entry["damlrHost"] == ["INL_LA:remco"]
    assert entry["userPassword"][0].startswith("{SSHA}")

    directories.set_guest_password(guest.identifier, "the second password")
    assert directories.authenticate(guest.identifier, "the second password") == guest
    with pytest.raises(WrongPasswordError):
        directories.authenticate(guest.identifier, "the first password")

    directories.remove_guest(guest.identifier)
    assert directories.find("zoe@home.example") is None


def test_a_guest_has_no_status_whatever_the_entry_says(directories, archive):
    classes = ["inetOrgPerson", "damlrPerson"]
    archive.add(f"uid=guest-1,{archive.guests}", classes, cn="G", sn="G", damlrStatus="faculty")
    assert directories.find("guest-1").statuses == ()


def test_a_password_that_the_directory_refuses_leaves_no_entry(directories):
    guest = Person(new_guest_identifier(), "Short", "Password")
    with pytest.raises(PasswordRefusedError):
        directories.add_guest(guest, "too short")
    assert directories.find(guest.identifier) is None


@pytest.mark.parametrize("identifier", ["remco", "guest-1,ou=people"])
def test_only_guests_are_written(directories, identifier):
    with pytest.raises(UnusableEntryError):
        directories.set_guest_password(identifier, "a perfectly long password")
