"""The checks that all four profiles share."""

import re
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from idp_bridge import bindings, encryption
from idp_bridge.errors import Problem
from idp_bridge.names import Profile
from idp_bridge.sp.trust import TrustedIdp
from tests.idp_bridge.scripted import ALICE, SCOPE, b64, key, refused, signed, stamp
from tests.idp_bridge.sp.journey import Journey, service

ALICE_ID = f"UNI_EX:alice@{SCOPE}"


def in_minutes(minutes):
    return datetime.now(UTC) + timedelta(minutes=minutes)


def test_a_good_response_signs_in(journey):
    sign_in = journey.complete()
    assert (sign_in.identity.user_id, sign_in.profile) == (ALICE_ID, journey.profile)
    assert (sign_in.identity.first_name, sign_in.identity.status) == (("Alice",), ("faculty",))
    assert sign_in.name_id.value == "_s1"


def test_saml2_is_chosen_where_it_is_offered(idp):
    assert TrustedIdp(idp.entity(), "UNI_EX").choose_profile()[0] is Profile.SAML2_POST


def test_a_saml1_idp_is_used_by_artifact_unless_it_has_no_resolver(idp):
    entity = idp.entity()
    role = replace(entity.idp, sso_services=entity.idp.sso_services[:1])
    old = TrustedIdp(replace(entity, idp=role), "UNI_EX")
    assert old.choose_profile()[0] is Profile.SAML1_ARTIFACT
    assert replace(role, artifact_services=()).profiles == (Profile.SAML1_POST,)
    with refused(Problem.UNSUPPORTED, "allows saml1-artifact, saml1-post"):
        replace(old, profile=Profile.SAML2_POST).choose_profile()


def test_the_request_asks_for_no_way_of_signing_in_and_no_name_format(saml2):
    received = bindings.read_redirect(saml2.url.partition("?")[2].encode())
    parts = {child.tag.rpartition("}")[2]: dict(child.attrib) for child in received.unverified}
    assert parts == {"Issuer": {}, "NameIDPolicy": {"AllowCreate": "true"}}
    assert not received.is_signed


def test_the_request_is_signed_for_an_idp_that_wants_it(saml2):
    entity = saml2.trusted.entity
    wanting = replace(entity, idp=replace(entity.idp, wants_signed_requests=True))
    saml2.trusted = replace(saml2.trusted, entity=wanting)
    saml2.begin()
    request = bindings.read_redirect(saml2.url.partition("?")[2].encode())
    assert request.verify([key("sp").certificate_der]).get("ID") == saml2.attempt.request_id


def test_a_signature_on_the_assertion_alone_is_enough(saml2):
    assert (
        saml2.complete(saml2.idp.sign(saml2.assertion()), finish=str).identity.user_id == ALICE_ID
    )


def test_a_posted_saml1_response_must_itself_be_signed(idp):
    journey = Journey(idp, Profile.SAML1_POST)
    with refused(Problem.UNSIGNED):
        journey.complete(idp.sign(journey.assertion()), finish=str)


def test_unsigned_is_refused(journey):
    with refused(Problem.UNSIGNED):
        journey.complete(finish=str)


def test_altered_is_refused(journey):
    with refused(Problem.BAD_SIGNATURE):
        journey.complete(finish=lambda xml: journey.idp.sign(xml).replace("alice", "root"))


def test_an_altered_assertion_is_refused_when_nothing_around_it_is_signed(saml2):
    with refused(Problem.BAD_SIGNATURE):
        saml2.complete(saml2.idp.sign(saml2.assertion()).replace("alice", "root"), finish=str)


def test_a_strangers_key_is_refused(journey):
    with refused(Problem.BAD_SIGNATURE):
        journey.complete(finish=lambda xml: signed(xml, key("stranger")))


@pytest.mark.parametrize("signer", ["idp", "next"])
def test_any_listed_key_may_sign(idp, signer):
    idp.keys = (key("idp"), key("next"))
    journey = Journey(idp, Profile.SAML2_POST)
    assert journey.complete(finish=lambda x: signed(x, key(signer))).identity.user_id == ALICE_ID


def test_sha1_is_refused_until_it_is_turned_on(journey):
    def finish(xml):
        return journey.idp.sign(xml, sha1=True)

    with refused(Problem.WEAK_ALGORITHM, "SHA-1"):
        journey.complete(finish=finish)
    journey.trusted = replace(journey.trusted, allow_sha1=True)
    assert journey.complete(finish=finish).identity.user_id == ALICE_ID


def test_an_assertion_is_good_once(journey):
    assertion = journey.assertion()
    journey.complete(assertion)
    with refused(Problem.REPLAYED):
        journey.complete(assertion)


@pytest.mark.parametrize("minutes", [-3, 3])
def test_a_clock_three_minutes_off_is_tolerated_and_measured(journey, minutes):
    sign_in = journey.complete(journey.assertion(at=in_minutes(minutes)))
    assert sign_in.clock_offset.total_seconds() == pytest.approx(minutes * 60, abs=30)


def test_expired_is_refused(journey):
    with refused(Problem.EXPIRED, r"3\d\d s ago"):
        journey.complete(journey.assertion(at=in_minutes(-10)))


def test_early_is_refused(journey):
    with refused(Problem.NOT_YET_VALID, "s ahead"):
        journey.complete(journey.assertion(at=in_minutes(6)))


def test_an_old_assertion_is_refused_however_long_it_claims_to_last(journey):
    old = journey.assertion(at=in_minutes(-15))
    with refused(Problem.EXPIRED, "issued at"):
        journey.complete(re.sub(r'NotOnOrAfter="\d+', 'NotOnOrAfter="2999', old))


def test_an_expired_or_endless_confirmation_is_refused(saml2):
    def first_end(replacement):
        return re.sub('NotOnOrAfter="[^"]+"', replacement, saml2.assertion(), count=1)

    with refused(Problem.EXPIRED, "confirmation"):
        saml2.complete(first_end(f'NotOnOrAfter="{stamp(in_minutes(-5))}"'))
    with refused(Problem.MALFORMED, "NotOnOrAfter"):
        saml2.complete(first_end(""))


def test_a_session_that_has_ended_at_the_idp_is_refused(saml2):
    ended = f'SessionNotOnOrAfter="{stamp(in_minutes(-1))}" SessionIndex'
    with refused(Problem.EXPIRED, "session"):
        saml2.complete(saml2.assertion().replace("SessionIndex", ended))


def test_another_audience_is_refused(journey):
    journey.question.audience = "https://other.example.org/entity"
    with refused(Problem.WRONG_AUDIENCE):
        journey.complete()


def test_no_audience_is_refused(journey):
    pattern = r"(?s)<AudienceRestriction.*</AudienceRestriction\w*>"
    with refused(Problem.WRONG_AUDIENCE):
        journey.complete(re.sub(pattern, "", journey.assertion()))


def test_every_audience_restriction_must_name_us(saml2):
    other = "<AudienceRestriction><Audience>urn:other</Audience></AudienceRestriction></Conditions>"
    with refused(Problem.WRONG_AUDIENCE):
        saml2.complete(saml2.assertion().replace("</Conditions>", other))


def test_a_condition_that_we_do_not_know_is_refused(journey):
    with refused(Problem.UNSUPPORTED):
        journey.complete(journey.assertion().replace("</Conditions>", "<Condition/></Conditions>"))


def test_another_issuer_is_refused_even_with_the_same_key(journey):
    with refused(Problem.WRONG_ISSUER):
        journey.complete(journey.assertion().replace(journey.idp.entity_id, "urn:other"))


def test_an_answer_is_not_taken_from_another_idp_than_was_asked(journey):
    journey.attempt = replace(journey.attempt, idp_entity_id="urn:other")
    with refused(Problem.WRONG_ISSUER):
        journey.complete()


@pytest.mark.parametrize("profile", [p for p in Profile if p is not Profile.SAML1_ARTIFACT])
def test_another_destination_is_refused(idp, profile):
    journey = Journey(idp, profile)
    assertion = journey.assertion()
    journey.question.recipient = "https://other.example.org/acs"
    with refused(Problem.WRONG_RECIPIENT):
        journey.complete(assertion)


@pytest.mark.parametrize("stated", ['Recipient="https://other.example.org/acs"', ""])
def test_another_recipient_or_none_is_refused(saml2, stated):
    with refused(Problem.WRONG_RECIPIENT):
        saml2.complete(re.sub('Recipient="[^"]+"', stated, saml2.assertion()))


def test_a_posted_saml1_response_needs_a_recipient(idp):
    with refused(Problem.WRONG_RECIPIENT):
        Journey(idp, Profile.SAML1_POST).complete(
            finish=lambda xml: idp.sign(re.sub('Recipient="[^"]+"', "", xml))
        )


def test_an_answer_to_another_request_is_refused(saml2):
    earlier = saml2.idp.sign(saml2.assertion())
    saml2.begin()
    with refused(Problem.WRONG_REQUEST):
        saml2.complete(earlier, finish=str)


def test_an_unsolicited_answer_is_refused(saml2):
    with refused(Problem.WRONG_REQUEST):
        saml2.complete(re.sub('InResponseTo="[^"]+"', "", saml2.assertion()))


def test_a_saml1_assertion_from_before_the_sign_in_began_is_refused(saml1):
    with refused(Problem.WRONG_REQUEST):
        saml1.complete(saml1.assertion(at=in_minutes(-6)))


def test_a_confirmation_method_of_another_profile_is_refused(journey):
    with refused(Problem.WRONG_SUBJECT):
        journey.complete(re.sub(":cm:[a-z]+", ":cm:holder-of-key", journey.assertion()))


def test_a_post_cannot_complete_a_sign_in_that_began_by_artifact(idp):
    with refused(Problem.WRONG_REQUEST):
        Journey(idp, Profile.SAML2_ARTIFACT).present({"SAMLResponse": b64("<a/>")})


def test_a_failure_status_is_reported(journey):
    with refused(Problem.REFUSED_BY_IDP, "Responder"):
        journey.complete("", status="Responder", finish=str)


def test_a_foreign_scope_names_nobody(journey):
    with refused(Problem.NO_IDENTIFIER, "not in a scope"):
        journey.complete(journey.assertion({"eduPersonPrincipalName": ["alice@other.example"]}))


def test_repeated_attribute_elements_are_merged(journey):
    pairs = [*ALICE.items(), ("isMemberOf", ["a"]), ("isMemberOf", ["b"])]
    assert journey.complete(journey.assertion(pairs)).identity.classes == ("a", "b")


def test_a_friendly_name_means_nothing(saml2):
    assertion = saml2.assertion(ALICE | {"urn:x": ["eve@example.net"]})
    disguised = assertion.replace('Name="urn:x"', 'Name="urn:x" FriendlyName="mail"')
    assert saml2.complete(disguised).identity.email == (f"alice@{SCOPE}",)


def test_a_comment_cannot_cut_a_signed_name_short(journey):
    assertion = journey.assertion({"eduPersonPrincipalName": [f"alice.evil@{SCOPE}"]})
    sign_in = journey.complete(
        assertion, finish=lambda xml: journey.idp.sign(xml).replace("alice.", "alice<!---->.")
    )
    assert sign_in.identity.user_id == f"UNI_EX:alice.evil@{SCOPE}"


def test_a_dtd_is_refused(idp):
    journey = Journey(idp, Profile.SAML2_POST)
    with refused(Problem.MALFORMED, "DOCTYPE"):
        journey.complete(finish=lambda xml: '<!DOCTYPE r [<!ENTITY e "x">]>' + idp.sign(xml))


def test_saml1_attributes_may_come_in_a_second_assertion_about_the_same_person(saml1):
    pushed = saml1.assertion({}) + saml1.assertion(authenticates=False)
    assert saml1.complete(pushed).identity.user_id == ALICE_ID
    with refused(Problem.WRONG_SUBJECT):
        saml1.complete(saml1.assertion({}) + saml1.assertion(authenticates=False, subject="_s2"))


def test_saml1_statements_about_different_people_are_refused(saml1):
    with refused(Problem.WRONG_SUBJECT):
        saml1.complete(saml1.assertion().replace("_s1", "_s2", 1))


def test_attributes_alone_sign_nobody_in(saml1):
    with refused(Problem.MALFORMED, "0 authentication"):
        saml1.complete(saml1.assertion(authenticates=False))


@pytest.mark.parametrize("cipher", [encryption.AES128_CBC, encryption.AES256_GCM])
def test_an_encrypted_assertion_signs_in(saml2, cipher):
    assertion = saml2.idp.sign(saml2.assertion())
    sealed = saml2.idp.encrypted(assertion, key("sp").certificate_der, cipher=cipher)
    assert saml2.complete(sealed, finish=str).identity.user_id == ALICE_ID


def test_encryption_is_no_signature(saml2):
    with refused(Problem.UNSIGNED):
        saml2.complete(
            saml2.idp.encrypted(saml2.assertion(), key("sp").certificate_der), finish=str
        )


@pytest.mark.parametrize("slot", ["next_key", "previous_key"])
def test_every_key_of_a_rollover_decrypts(idp, slot):
    journey = Journey(idp, Profile.SAML2_POST, own=service(**{slot: key("next")}))
    sealed = idp.encrypted(journey.assertion(), key("next").certificate_der)
    assert journey.complete(sealed).identity.user_id == ALICE_ID
