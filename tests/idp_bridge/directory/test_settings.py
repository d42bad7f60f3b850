import re
import subprocess
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ldap3.utils.dn import escape_rdn
from pydantic import ValidationError

from idp_bridge.directory.names import dn_key
from idp_bridge.directory.settings import DirectorySettings
from tests.peers import require
from tests.peers.installed import program
from tests.peers.openldap import SCHEMA

GOOD = {"name": "a", "url": "ldaps://127.0.0.1", "people_base": "ou=people,dc=example"}
WRITER = {"bind_dn": "cn=a", "password_file": "p"}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"url": "https://127.0.0.1"}, "write ldaps://"),
        ({"url": "ldaps://127.0.0.1/dc=example"}, "write ldaps://"),
        ({"url": "ldaps://127.0.0.1:port"}, "Port"),
        ({"people_base": "people"}, "not a distinguished name"),
        ({"people_base": None}, "give people_base"),
        ({"people_filter": "objectClass=person"}, "write an LDAP filter"),
        ({"identifier_attribute": "uid)(x"}, "identifier_attribute"),
        ({"bind_dn": "cn=a"}, "go together"),
        ({"guests_base": "ou=guests,dc=example"}, "needs a bind_dn"),
        ({"overlay_base": "DC=example"}, "must lie outside"),
        ({"guests_base": "ou=a,ou=b", "overlay_base": "ou=b", **WRITER}, "separate branches"),
        ({"verify": False}, "verify"),
    ],
)
def test_a_bad_setting_is_named(change, message):
    with pytest.raises(ValidationError, match=message):
        DirectorySettings(**GOOD | change)


@settings(derandomize=True, deadline=None)
@given(st.text('ab,+"\\<>;=#é(', min_size=1))
def test_each_way_to_escape_a_name_gives_one_key(value):
    in_hex = "".join(f"\\{byte:02X}" for byte in value.encode())
    expected = (("cn", value), ("dc", "x"))
    assert dn_key(f"cn={escape_rdn(value)},dc=x") == dn_key(f"CN={in_hex}, DC=X") == expected


@settings(derandomize=True, deadline=None)
@given(st.text("cn=,+\\ 0a#é"))
def test_any_text_is_a_name_or_a_value_error(text):
    with suppress(ValueError):
        assert dn_key(text)


def test_the_ldif_schema_loads_and_says_the_same(tmp_path):
    require("openldap")
    ldif = SCHEMA.with_suffix(".ldif").read_text()
    config = "dn: cn=config\nobjectClass: olcGlobal\n\n"
    config += "dn: cn=schema,cn=config\nobjectClass: olcSchemaConfig\n\n"
    subprocess.run(
        [program("slapadd"), "-n0", "-F", tmp_path], input=(config + ldif).encode(), check=True
    )

    def definitions(text):
        return re.sub(r"\b(olc\w+:|attributetype|objectclass)", "", text[text.index("2.25.") :])

    assert definitions(ldif).split() == definitions(SCHEMA.read_text()).split()
