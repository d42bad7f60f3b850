"""Directories that give only so many entries for one search."""

import random

import pytest

from idp_bridge.directory import connection
from idp_bridge.directory.directories import Directories
from idp_bridge.directory.errors import DirectoryUnavailableError
from idp_bridge.directory.settings import DirectorySettings
from tests.peers import openldap


def fill(ldap, uids, base=None, classes=("inetOrgPerson",), **attributes):
    with ldap.as_root() as root:
        for number, uid in enumerate(uids):
            own = {"sn": "x", "uid": uid, **attributes}
            root.add(f"cn=p{number},{base or ldap.people}", list(classes), own)


def roster(ldap, **more):
    settings = ldap.settings("institute", people_base=ldap.people, **more)
    return Directories([DirectorySettings(**settings)]).roster()


def test_everybody_is_read_under_the_stock_limit_of_500():
    uids = [f"s{number:04}" for number in range(510)] + ["s", "s0", "ada", "Zoe"]
    with openldap() as ldap:
        fill(ldap, uids)
        fill(ldap, uids, ldap.overlay, ["inetOrgPerson", "damlrPerson"], damlrMisbehaviour="TRUE")
        found = roster(ldap, overlay_base=ldap.overlay)
        assert "err=4 " in ldap.log()
    assert (found.people.keys(), found.problems) == ({each.lower() for each in uids}, [])
    assert all(each.suspended for each in found.people.values())


@pytest.fixture(scope="module")
def narrow():
    """Three entries for a search, and names that are hard to tell apart."""
    dice = random.Random(17)
    names = {"".join(dice.choices("ab1", k=dice.randint(1, 5))) for _ in range(80)}
    odd = ["a b", "a  a", "*", "a*", "a(", "a\\", "äb", "Ä1", "ß", ["b b", "a c"]]
    with openldap(limits="sizelimit 3") as ldap:
        fill(ldap, dice.sample([*sorted(names), *odd], len(names) + len(odd)), description="x")
        yield ldap, names, odd


def test_no_name_falls_between_the_parts(narrow):
    ldap, names, odd = narrow
    found = roster(ldap)
    assert (found.people.keys(), len(found.problems)) == (names, len(odd))


# All have the same description, and OpenLDAP cannot match the start of an entryUUID.
@pytest.mark.parametrize("attribute", ["description", "entryUUID"])
def test_a_search_that_cannot_be_split_fails_and_names_the_setting(narrow, attribute):
    ldap = narrow[0]
    with pytest.raises(DirectoryUnavailableError) as caught:
        roster(ldap, identifier_attribute=attribute)
    assert f'olcLimits: dn.exact="{ldap.service_dn}" size.prtotal=unlimited' in str(caught.value)


def test_the_setting_that_it_names_is_enough():
    limit = 'limits dn.exact="cn=damlr,dc=archive,dc=example" size.prtotal=unlimited'
    with openldap(limits=limit) as ldap:
        fill(ldap, map(str, range(501)))
        assert len(roster(ldap, identifier_attribute="entryUUID").people) == 501


def test_the_parts_together_have_a_limit(narrow, monkeypatch):
    monkeypatch.setattr(connection, "MAX_ENTRIES", 30)
    with pytest.raises(DirectoryUnavailableError, match="more than 30 entries"):
        roster(narrow[0])
