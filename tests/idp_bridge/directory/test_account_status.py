from datetime import UTC, datetime

import ldap3
import pytest

from idp_bridge.directory import account_status
from idp_bridge.directory.connection import Entry

JULY = datetime(2020, 7, 1, tzinfo=UTC)


@pytest.mark.parametrize(
    ("name", "value", "is_disabled", "ends"),
    [
        ("userAccountControl", "66048", False, []),
        ("userAccountControl", "66050", True, []),
        ("msDS-UserAccountDisabled", "TRUE", True, []),
        ("nsAccountLock", "true", True, []),
        ("nsAccountLock", "false", False, []),
        ("pwdAccountLockedTime", "20200701000000Z", False, []),
        ("accountExpires", "0", False, []),
        ("accountExpires", "9223372036854775807", False, []),
        ("accountExpires", "132380352000000000", False, [JULY]),
        ("shadowExpire", "-1", False, []),
        ("shadowExpire", "0", False, [datetime(1970, 1, 1, tzinfo=UTC)]),
        ("krbPrincipalExpiration", "20200701000000Z", False, [JULY]),
    ],
)
def test_each_directorys_words_are_understood(name, value, is_disabled, ends):
    entry = Entry("cn=ada", {name.lower(): [value.encode()]})
    assert (account_status.is_disabled(entry), list(account_status.ends(entry))) == (
        is_disabled,
        ends,
    )


def test_openldap_shows_its_lock_and_its_end_dates(institute, directories):
    institute.add(
        f"uid=shadow,{institute.people}",
        ["inetOrgPerson", "shadowAccount"],
        cn="Shadow",
        sn="Shadow",
        shadowExpire=18444,
    )
    changes = {"pwdAccountLockedTime": "000001010000Z", "pwdEndTime": "20200701000000Z"}
    with institute.as_root() as connection:
        connection.modify(
            institute.add_person("locked"),
            {name: [(ldap3.MODIFY_REPLACE, [value])] for name, value in changes.items()},
        )
    people = directories.roster().people
    found = {name: (each.suspended, each.ends_at) for name, each in people.items()}
    assert found == {"remco": (False, None), "shadow": (False, JULY), "locked": (True, JULY)}
