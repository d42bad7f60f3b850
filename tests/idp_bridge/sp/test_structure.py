"""Answers that the IdP has signed, but that break SAML's rules. Shibboleth refuses them too."""

from dataclasses import replace

import pytest

from idp_bridge.errors import Problem
from idp_bridge.names import Profile
from tests.idp_bridge.scripted import ScriptedIdp, key, refused
from tests.idp_bridge.sp.journey import Journey
from tests.interop.conformance.variations import Edit, Variation, single_damages, single_edits

PROFILES = Profile.SAML2_POST, Profile.SAML1_POST
EDITS = {(each.profile, str(each.edits[0])): each for p in PROFILES for each in single_edits(p)}
A = "Response/Assertion"


def present(variation):
    journey = Journey(ScriptedIdp(), variation.profile)
    certificate = key("sp").certificate_der
    return journey.present(variation.answer(journey.idp, journey.question, certificate))


@pytest.mark.parametrize(
    ("edit", "problem"),
    [
        ("Response: unknown child", Problem.UNSUPPORTED),
        ("Response: @Version changed", Problem.MALFORMED),
        ("Response: @IssueInstant left out", Problem.MALFORMED),
        ("Response: @IssueInstant -20 minutes", Problem.EXPIRED),
        ("Response: @IssueInstant +7 minutes", Problem.NOT_YET_VALID),
        ("Response: @Destination left out", Problem.WRONG_RECIPIENT),
        ("Response/Issuer: added @Format other", Problem.WRONG_ISSUER),
        (f"{A}/Issuer: added @NameQualifier other", Problem.WRONG_ISSUER),
        (f"{A}/Subject/NameID: text empty", Problem.MALFORMED),
        (f"{A}/Subject/NameID: element in text", Problem.UNSUPPORTED),
        (f"{A}/Conditions: added @Unknown attribute", Problem.UNSUPPORTED),
        (f"{A}/AuthnStatement: @AuthnInstant left out", Problem.MALFORMED),
        (f"{A}/AuthnStatement/AuthnContext: left out", Problem.MALFORMED),
        (f"{A}/AuthnStatement/AuthnContext: emptied", Problem.MALFORMED),
        (
            f"{A}/AttributeStatement/Attribute/AttributeValue: instruction in text",
            Problem.MALFORMED,
        ),
    ],
)
def test_saml2(edit, problem):
    with refused(problem):
        present(EDITS[Profile.SAML2_POST, edit])


@pytest.mark.parametrize(
    ("edit", "problem"),
    [
        ("Response: @MajorVersion changed", Problem.MALFORMED),
        ("Response: @IssueInstant -20 minutes", Problem.EXPIRED),
        ("Response/Status/StatusCode: @Value with another prefix", Problem.REFUSED_BY_IDP),
        (f"{A}: @MinorVersion changed", Problem.MALFORMED),
        (f"{A}/Conditions: @NotOnOrAfter left out", Problem.MALFORMED),
        (f"{A}/AuthenticationStatement: @AuthenticationMethod left out", Problem.MALFORMED),
        (f"{A}/AuthenticationStatement/Subject/SubjectConfirmation: repeated", Problem.MALFORMED),
        (f"{A}/AttributeStatement/Subject/SubjectConfirmation: left out", Problem.WRONG_SUBJECT),
    ],
)
def test_saml1(edit, problem):
    with refused(problem):
        present(EDITS[Profile.SAML1_POST, edit])


def test_a_signed_response_names_its_issuer_if_the_assertion_is_encrypted():
    nameless = EDITS[Profile.SAML2_POST, "Response/Issuer: left out"]
    assert present(nameless)
    with refused(Problem.WRONG_ISSUER):
        present(replace(nameless, encrypted=True))


def test_a_signature_value_is_text_alone():
    damages = single_damages(Profile.SAML2_POST)
    with refused(Problem.BAD_SIGNATURE):
        present(next(d for d in damages if str(d).endswith("SignatureValue: element in text")))


@pytest.mark.parametrize(
    "edit",
    [
        "Response: added Extensions",
        "Response/Issuer: added @Format entity",
        f"{A}: added Advice",
        f"{A}/Subject: moved last",
        f"{A}/AttributeStatement/Attribute: added @Unknown attribute",
    ],
)
def test_what_the_rules_leave_free_is_accepted(edit):
    assert present(EDITS[Profile.SAML2_POST, edit]).name_id.value == "_s1"


def test_a_saml1_attribute_statement_needs_a_subject():
    edit = Edit(f"{A}/AttributeStatement/Subject", "left out", lambda n: n.getparent().remove(n))
    with refused(Problem.MALFORMED, "no Subject"):
        present(Variation(Profile.SAML1_POST, edits=(edit,)))
