import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from idp_bridge import names
from idp_bridge.assertion import NameId
from idp_bridge.errors import Problem, SamlError
from idp_bridge.sp.identity import identify
from idp_bridge.sp.trust import TrustedIdp
from tests.idp_bridge.scripted import SCOPE, ScriptedIdp, refused

SP = "https://sp.example.org/entity"
EPPN = "eduPersonPrincipalName"
PERSISTENT = NameId("Ab1", names.NAMEID_PERSISTENT)


def trusted(scopes=(SCOPE,), entity_id="urn:idp", **options):
    return TrustedIdp(ScriptedIdp(entity_id=entity_id, scopes=scopes).entity(), "UNI_EX", **options)


def identity(attributes, idp=None, subject=None, table=names.ATTRIBUTES):
    wire = {
        table.get(name, name): values if isinstance(values, tuple) else (values,)
        for name, values in attributes.items()
    }
    return identify(idp or trusted(), SP, subject, wire)


@pytest.mark.parametrize("table", [names.ATTRIBUTES, names.SAML1_ATTRIBUTES, {}])
def test_the_eight_attributes_are_read_under_each_versions_names(table):
    found = identity(
        {
            "givenName": "Antoni\u0301n",
            "sn": "Dvořák",
            "o": "Prague Conservatory",
            "damlrHostingInstitute": "MPI",
            "mail": ("a@example.org", "b@example.org"),
            "eduPersonAffiliation": "Staff",
            "eduPersonScopedAffiliation": (f"member@{SCOPE}", "faculty@other.example"),
            "damlrClass": ("tribe-a", "class-b"),
            "damlrUserID": "UNI_EX:antonin",
        },
        trusted(owns_federation_id=True),
        table=table,
    )
    assert (found.first_name, found.last_name) == (("Antonín",), ("Dvořák",))
    assert (found.affiliation, found.hosting_institute) == (("Prague Conservatory",), ("MPI",))
    assert found.email == ("a@example.org", "b@example.org")
    assert (found.status, found.classes) == (("staff", "member"), ("tribe-a", "class-b"))
    assert (found.user_id, found.scopes) == ("UNI_EX:antonin", (SCOPE,))


def test_identifiers_come_in_order_of_preference():
    found = identity(
        {
            "pairwise-id": f"P@{SCOPE}",
            EPPN: f"alice@{SCOPE.upper()}",
            "subject-id": f"S@{SCOPE}",
            "damlrUserID": "ali",
        },
        trusted(owns_federation_id=True),
        PERSISTENT,
    )
    *plain, hashed = (each.user_id.removeprefix("UNI_EX:") for each in found.identifiers)
    assert plain == ["ali", f"S@{SCOPE}", f"alice@{SCOPE}", f"P@{SCOPE}"]
    assert re.fullmatch("~[0-9a-f]{40}", hashed)


def test_only_the_named_scope_is_dropped():
    idp = trusted((SCOPE, "lab.example"), owns_federation_id=True, scope=SCOPE)
    assert identity({EPPN: f"alice@{SCOPE}"}, idp).user_id == "UNI_EX:alice"
    assert identity({EPPN: "alice@lab.example"}, idp).user_id == "UNI_EX:alice@lab.example"


def test_the_named_scope_is_supplied_only_where_the_metadata_has_none():
    eppn = {EPPN: "alice@lab.example"}
    assert identity(eppn, trusted((), owns_federation_id=True, scope="lab.example")).scopes
    for idp in (trusted(()), trusted(owns_federation_id=True, scope="lab.example")):
        with refused(Problem.NO_IDENTIFIER):
            identity(eppn, idp)


def test_an_idp_in_a_feed_can_neither_assert_a_user_id_nor_drop_a_scope():
    with refused(Problem.NO_IDENTIFIER, "shares its federation ID"):
        identity({"damlrUserID": "UNI_EX:director"})
    with pytest.raises(ValueError, match="one institution"):
        trusted(scope=SCOPE)


@pytest.mark.parametrize("value", ["INL_LA:director", "director@other.example", "UNI_EX:"])
def test_an_asserted_user_id_stays_within_the_idps_own_names(value):
    with refused(Problem.NO_IDENTIFIER):
        identity({"damlrUserID": value}, trusted(owns_federation_id=True))


@pytest.mark.parametrize(
    "value",
    [
        "alice",
        f"@{SCOPE}",
        f"alice@other.example@{SCOPE}",
        f"alice@{SCOPE}@other.example",
        f"alice@evil{SCOPE}",
        f"alice@sub.{SCOPE}",
        f"alice@{SCOPE}\n",
        "alice@unı.example.org",
        (f"alice@{SCOPE}", f"bob@{SCOPE}"),
        f"{'a' * 300}@{SCOPE}",
    ],
)
def test_a_doubtful_eppn_is_not_used(value):
    with refused(Problem.NO_IDENTIFIER):
        identity({EPPN: value})


@pytest.mark.parametrize(
    ("pattern", "scope", "accepted"),
    [
        (r"^.+\.uni\.example$", "lab.uni.example", True),
        (r"^(.+\.)?uni\.example$", "uni.example", True),
        (r"^.+\.uni\.example$", "lab.uni.example.net", False),
        (r"^.*uni\.example$", "eviluni.example", False),
        (r"^.*$", "other.example", False),
        (r"^.+\.example$", "other.example", False),
        (r"^.*|x\.uni\.example$", "other.example", False),
        (r"^(\.uni\.example$", "lab.uni.example", False),
    ],
)
def test_a_scope_pattern_reaches_no_further_than_its_own_domain(pattern, scope, accepted):
    found = identity({EPPN: f"alice@{scope}"}, trusted((pattern,)), PERSISTENT)
    assert found.scopes == ((scope,) if accepted else ())


def test_a_persistent_name_id_is_bound_to_its_issuer_and_keeps_its_case():
    def user_id(value, issuer):
        subject = NameId(value, names.NAMEID_PERSISTENT)
        return identity({}, trusted(entity_id=issuer), subject).user_id.lower()

    assert len({user_id("Ab1", "urn:a"), user_id("ab1", "urn:a"), user_id("Ab1", "urn:b")}) == 3


def test_a_targeted_id_is_the_same_identifier_as_the_name_id():
    by_attribute = identity({"eduPersonTargetedID": NameId("Ab1", None, "urn:idp", SP)})
    assert by_attribute.user_id == identity({}, subject=PERSISTENT).user_id


@pytest.mark.parametrize(
    "subject",
    [
        NameId("Ab1", names.NAMEID_TRANSIENT),
        NameId("", names.NAMEID_PERSISTENT),
        NameId("Ab1", names.NAMEID_PERSISTENT, name_qualifier="urn:other"),
        NameId("Ab1", names.NAMEID_PERSISTENT, sp_name_qualifier="urn:other"),
    ],
)
def test_other_name_ids_identify_nobody(subject):
    with refused(Problem.NO_IDENTIFIER):
        identity({"mail": "alice@example.org"}, subject=subject)


def test_someone_without_a_scope_gets_no_affiliation_from_the_idp():
    idp = trusted(owns_federation_id=True)
    guest, staff = identity({"damlrUserID": "g"}, idp), identity({EPPN: f"a@{SCOPE}"}, idp)
    assert (guest.scopes, guest.affiliation, guest.hosting_institute) == ((), (), ("UNI_EX",))
    assert staff.affiliation == ("Example University",)


def test_a_foreign_home_organization_is_not_believed():
    found = identity({EPPN: f"a@{SCOPE}", "schacHomeOrganization": "other.example"})
    assert (found.scopes, found.hosting_institute) == ((SCOPE,), (SCOPE,))
    assert found.ignored == ("'other.example' is not in a scope of this IdP",)


def test_a_mapping_replaces_the_default_and_is_still_scope_checked():
    idp = trusted(attribute_map={"eppn": ("urn:upn",), "classes": ("urn:groups",)})
    found = identity({"urn:upn": f"a@{SCOPE}", "urn:groups": "x", "isMemberOf": "y"}, idp)
    assert (found.user_id, found.classes) == (f"UNI_EX:a@{SCOPE}", ("x",))
    with refused(Problem.NO_IDENTIFIER):
        identity({"urn:upn": "a@other.example"}, idp)


def test_values_are_single_lines_of_bounded_number():
    assert identity({"sn": "A\r\nBcc: x"}, subject=PERSISTENT).last_name == ("A Bcc: x",)
    with refused(Problem.TOO_LARGE):
        identity({"isMemberOf": tuple(map(str, range(1001)))}, subject=PERSISTENT)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.text("kK\u212a%4b~ ,:@éÉ'", min_size=1, max_size=4), min_size=2, max_size=2))
def test_names_stay_distinct_and_fit_in_a_list(pair):
    idp = trusted(owns_federation_id=True, scope=SCOPE)
    try:
        first, second = (identity({EPPN: f"{name}@{SCOPE}"}, idp).user_id for name in pair)
    except SamlError:
        assert "@" in "".join(pair)
        return
    assert re.fullmatch(r"UNI_EX:[\w%']+", first, re.ASCII)
    same = pair[0].encode().lower() == pair[1].encode().lower()
    assert (first.lower() == second.lower()) == same


AALBORG = ("student.aau.dk@aau.dk", "aau.dk")


def test_a_scope_with_an_at_sign_names_a_user_of_the_domain_after_it():
    found = identity({EPPN: "mk@Student.aau.dk@AAU.dk"}, trusted(AALBORG))
    assert (found.user_id, found.scopes) == ("UNI_EX:mk@student.aau.dk@aau.dk", ("aau.dk",))


def test_dropping_the_domain_does_not_join_the_users_of_its_units():
    idp = trusted(AALBORG, owns_federation_id=True, scope="aau.dk")
    sent = ("mk@aau.dk", "mk@student.aau.dk@aau.dk", "mk%40student.aau.dk@aau.dk")
    assert [identity({EPPN: each}, idp).user_id.partition(":")[2] for each in sent] == [
        "mk",
        "mk@student.aau.dk@aau.dk",
        "mk%2540student.aau.dk",
    ]


@pytest.mark.parametrize(
    ("scopes", "eppn"),
    [
        (("aau.dk", "student.aau.dk"), "mk@student.aau.dk@aau.dk"),
        ((r"^.+\.aau\.dk$", r"^.+@aau\.dk$"), "mk@student.aau.dk@aau.dk"),
        (AALBORG, "mk@staff.aau.dk@aau.dk"),
        (AALBORG, "mk@student.aau.dk"),
        (AALBORG[:1], "mk@aau.dk"),
        (("a@b@aau.dk",), "mk@a@b@aau.dk"),
        (("@aau.dk",), "mk@@aau.dk"),
    ],
)
def test_a_scope_with_an_at_sign_counts_only_whole_and_as_listed(scopes, eppn):
    with refused(Problem.NO_IDENTIFIER, "not in a scope"):
        identity({EPPN: eppn}, trusted(scopes))


def test_listing_a_scope_with_an_at_sign_verifies_neither_half():
    assert identity({EPPN: "mk@student.aau.dk@aau.dk"}, trusted(AALBORG[:1])).scopes == ()
