"""Responses in which the element that is signed is not the one that would be read."""

import re

import pytest

from idp_bridge.errors import Problem, SamlError
from idp_bridge.names import Profile
from tests.idp_bridge.scripted import SCOPE, refused
from tests.idp_bridge.sp.journey import Journey

ALICE_ID = f"UNI_EX:alice@{SCOPE}"
ROOT = {"eduPersonPrincipalName": [f"root@{SCOPE}"]}


def signature_in(xml):
    return re.search("(?s)<ds:Signature .*</ds:Signature>", xml)[0]


def with_id_of(genuine, forged):
    return re.sub(' ID="[^"]+"', re.search(' ID="[^"]+"', genuine)[0], forged, count=1)


def carrying(forged, content):
    return forged.replace("</Issuer>", "</Issuer>" + content, 1)


WRAPPINGS = {
    "before": lambda good, forged: forged + good,
    "after": lambda good, forged: good + forged,
    "same ID": lambda good, forged: with_id_of(good, forged) + good,
    "original in Extensions": lambda good, forged: f"<p:Extensions>{good}</p:Extensions>{forged}",
    "original in Advice": lambda good, forged: carrying(forged, f"<Advice>{good}</Advice>"),
    "signature moved": lambda good, forged: carrying(
        forged, f"{signature_in(good)}<Advice>{good.replace(signature_in(good), '')}</Advice>"
    ),
    "signature moved, same ID": lambda good, forged: carrying(
        with_id_of(good, forged),
        f"{signature_in(good)}<Advice>{good.replace(signature_in(good), '')}</Advice>",
    ),
    "original in Object": lambda good, forged: carrying(
        with_id_of(good, forged),
        signature_in(good).replace(
            "</ds:Signature>", f"<ds:Object>{good}</ds:Object></ds:Signature>"
        ),
    ),
}


@pytest.mark.parametrize("wrapping", WRAPPINGS)
def test_a_signed_assertion_does_not_vouch_for_one_beside_or_around_it(saml2, wrapping):
    content = WRAPPINGS[wrapping](saml2.idp.sign(saml2.assertion()), saml2.assertion(ROOT))
    with pytest.raises(SamlError) as caught:
        saml2.complete(content, finish=str)
    assert caught.value.problem in (Problem.MALFORMED, Problem.UNSIGNED, Problem.BAD_SIGNATURE)
    assert "well-formed" not in str(caught.value)


def test_a_signed_response_does_not_vouch_for_one_around_it(journey):
    good = journey.idp.sign(journey.idp.response(journey.question, journey.assertion()))
    moved = (
        signature_in(good) + f"<p:Extensions>{good.replace(signature_in(good), '')}</p:Extensions>"
    )
    with refused(Problem.BAD_SIGNATURE, "not the Response that holds it"):
        journey.complete(moved + journey.assertion(ROOT), finish=str)


def test_what_hides_inside_the_signature_is_not_read(journey):
    hidden = f"<ds:KeyInfo>{journey.assertion(ROOT)}</ds:KeyInfo></ds:Signature>"
    sign_in = journey.complete(
        finish=lambda xml: journey.idp.sign(xml).replace("</ds:Signature>", hidden)
    )
    assert sign_in.identity.user_id == ALICE_ID


def test_an_unsigned_saml1_assertion_cannot_ride_beside_a_signed_one(idp):
    journey = Journey(idp, Profile.SAML1_ARTIFACT)
    extra = journey.assertion(ROOT, authenticates=False)
    with refused(Problem.UNSIGNED):
        journey.complete(idp.sign(journey.assertion({})) + extra, finish=str)
