import pytest

from idp_bridge.directory.directories import Directories
from idp_bridge.directory.settings import DirectorySettings
from tests.peers import openldap


@pytest.fixture(scope="module")
def institute():
    with openldap("dc=institute,dc=example") as ldap:
        ldap.add_person(
            "Remco",
            givenName="Remco",
            sn="Dvořák",
            o="Institute for Lexicology",
            mail=["remco@institute.example", "rd@institute.example"],
            damlrStatus=["staff", "member"],
            userPassword="remco-pass",
        )
        yield ldap


@pytest.fixture(scope="module")
def archive():
    with openldap() as ldap:
        yield ldap


@pytest.fixture
def configured(institute, archive):
    """Both directories, with some settings of either one changed."""

    def build(archive_settings=None, **changes):
        staff = institute.settings("institute", people_base=institute.people) | changes
        own = archive.settings(
            "archive",
            people_base=archive.suffix,
            guests_base=archive.guests,
            overlay_base=archive.overlay,
        ) | (archive_settings or {})
        return Directories([DirectorySettings(**staff), DirectorySettings(**own)])

    return build


@pytest.fixture
def directories(configured):
    return configured()
