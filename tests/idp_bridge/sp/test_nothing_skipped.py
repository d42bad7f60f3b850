"""Whatever an assertion says of a person is read, or the sign-in is refused."""

from datetime import UTC, datetime

import pytest

from idp_bridge import names
from idp_bridge.errors import Problem
from idp_bridge.names import NS, Profile
from idp_bridge.sp import inspection
from idp_bridge.sp.saml2 import MAX_ENCRYPTED_PARTS
from tests.idp_bridge.scripted import ALICE, SCOPE, key, refused
from tests.idp_bridge.sp.journey import Journey, service

END = "</AttributeStatement>"


def attribute(name, *values):
    inner = "".join(f"<AttributeValue>{each}</AttributeValue>" for each in values)
    return f'<Attribute xmlns="{NS["saml"]}" Name="{name}">{inner}</Attribute>'


def name_id(value):
    return f'<NameID xmlns="{NS["saml"]}" Format="{names.NAMEID_PERSISTENT}">{value}</NameID>'


def sealed(journey, xml, wrapper="EncryptedAttribute", to="sp"):
    return journey.idp.encrypted(xml, key(to).certificate_der, wrapper=f"saml:{wrapper}")


def adding(journey, xml, before=END):
    return journey.assertion().replace(before, xml + before, 1)


BANNED = attribute("isMemberOf", "banned")


def test_an_encrypted_attribute_counts_like_a_plain_one(saml2):
    more = attribute("isMemberOf", "plain") + sealed(saml2, BANNED)
    assert saml2.complete(adding(saml2, more)).identity.classes == ("plain", "banned")


def test_one_that_cannot_be_decrypted_refuses_the_sign_in(saml2):
    with refused(Problem.UNDECRYPTABLE, "EncryptedAttribute"):
        saml2.complete(adding(saml2, sealed(saml2, BANNED, to="idp")))


def test_one_must_hold_an_attribute_and_their_number_is_limited(saml2):
    with refused(Problem.MALFORMED, "expected saml:Attribute"):
        saml2.complete(adding(saml2, sealed(saml2, name_id("a"))))
    with refused(Problem.TOO_LARGE, "encrypted parts"):
        saml2.complete(adding(saml2, sealed(saml2, BANNED) * (MAX_ENCRYPTED_PARTS + 1)))


def test_every_targeted_id_counts_encrypted_or_not(saml2):
    def identifiers(*values):
        saml2.begin()
        more = attribute("eduPersonTargetedID", *values)
        return set(saml2.complete(adding(saml2, more)).identity.identifiers)

    both = identifiers(name_id("a"), sealed(saml2, name_id("b"), "EncryptedID"))
    assert both == identifiers(name_id("a")) | identifiers(name_id("b"))


def test_a_value_in_the_form_of_a_name_id_is_kept(saml2):
    more = attribute("isMemberOf", name_id("banned"))
    assert saml2.complete(adding(saml2, more)).identity.classes == ("banned",)


@pytest.mark.parametrize(
    ("xml", "before"),
    [
        ("<Statement/>", "</Assertion>"),
        ("<AuthzDecisionStatement/>", "</Assertion>"),
        ("<Other/>", END),
        ("<Other/>", "</Attribute>"),
        (f'<EncryptedData xmlns="{NS["xenc"]}"/>', "</AttributeValue>"),
        (name_id("a") + "<Other/>", "</AttributeValue>"),
    ],
)
def test_a_part_that_we_do_not_read_refuses_the_sign_in(journey, xml, before):
    with refused(Problem.UNSUPPORTED):
        journey.complete(adding(journey, xml, before))


def test_advice_may_be_passed_over(journey):
    assert journey.complete(adding(journey, "<Advice/>", "<AttributeStatement>")).identity.scopes


def test_a_subject_has_one_name_of_a_kind_that_we_read(saml2):
    with refused(Problem.UNSUPPORTED, "BaseID"):
        saml2.complete(adding(saml2, "<BaseID/>", "</Subject>"))
    with refused(Problem.MALFORMED, "both plain and encrypted"):
        saml2.complete(adding(saml2, sealed(saml2, name_id("a"), "EncryptedID"), "</Subject>"))


def test_two_eppns_do_not_give_way_to_another_identifier(saml2):
    sent = ALICE | {"eduPersonPrincipalName": [f"alice@{SCOPE}", f"banned@{SCOPE}"]}
    with refused(Problem.NO_IDENTIFIER, "must have one value"):
        saml2.complete(saml2.assertion(sent, persistent=True))


def test_inspection_decrypts_an_attribute_or_says_that_it_cannot(idp):
    journey = Journey(idp, Profile.SAML2_POST)
    fields = idp.answer(journey.question, adding(journey, sealed(journey, BANNED)))
    capture = inspection.read_capture(fields["SAMLResponse"].encode())
    at_home, elsewhere = (
        inspection.inspect(capture, lambda _: journey.trusted, own, datetime.now(UTC))
        for own in (service(), None)
    )
    assert (at_home.problems, at_home.attributes["isMemberOf"]) == ([], ["banned"])
    assert (elsewhere.signature_valid, elsewhere.attributes) == (True, {})
    assert elsewhere.problems[0].startswith("undecryptable: none of our keys decrypts the Encr")
