"""Asking how a user is authenticated, and reading what the IdP says about that."""

import re
from datetime import UTC, datetime, timedelta
from urllib.parse import urlsplit

import pytest

from idp_bridge import bindings
from idp_bridge.errors import Problem
from idp_bridge.names import CONTEXT_REFEDS_MFA as MFA
from idp_bridge.xmldoc import children, one, optional, text
from tests.idp_bridge.scripted import PASSWORD, refused


def request_of(journey):
    return bindings.read_redirect(urlsplit(journey.url).query.encode()).unverified


def ago(**span):
    return datetime.now(UTC).replace(microsecond=0) - timedelta(**span)


def test_nothing_is_asked_for_by_default(saml2):
    assert optional(request_of(saml2), "samlp:RequestedAuthnContext") is None
    assert request_of(saml2).get("ForceAuthn") is None


def test_contexts_are_asked_for_exactly_and_in_order(saml2):
    saml2.begin(contexts=[MFA, PASSWORD], force=True)
    asked = one(request_of(saml2), "samlp:RequestedAuthnContext")
    assert asked.get("Comparison") == "exact"
    assert list(map(text, children(asked, "saml:AuthnContextClassRef"))) == [MFA, PASSWORD]
    assert request_of(saml2).get("ForceAuthn") == "true"


@pytest.mark.parametrize("asked", [{"contexts": [MFA]}, {"force": True}])
def test_saml1_cannot_ask(saml1, asked):
    with refused(Problem.NO_AUTHN_CONTEXT):
        saml1.begin(**asked)


@pytest.mark.parametrize("context", [MFA, PASSWORD])
def test_the_context_is_the_one_asserted_and_not_the_one_asked_for(saml2, context):
    saml2.begin(contexts=[MFA])
    since = ago(hours=3)
    sign_in = saml2.complete(saml2.assertion(context=context, since=since))
    assert (sign_in.context, sign_in.authenticated_at) == (context, since)


def test_statements_that_differ_give_no_context_and_the_earliest_time(saml2):
    since = ago(hours=3)
    older = re.search("<AuthnStatement.*</AuthnStatement>", saml2.assertion(since=since), re.S)[0]
    both = saml2.assertion(context=MFA).replace("</AuthnStatement>", "</AuthnStatement>" + older)
    sign_in = saml2.complete(both)
    assert (sign_in.context, sign_in.authenticated_at) == (None, since)


def test_an_authentication_in_the_future_is_refused(saml2):
    with refused(Problem.NOT_YET_VALID, "the authentication"):
        saml2.complete(saml2.assertion(since=ago(hours=-1)))


def test_a_forced_sign_in_must_be_fresh(saml2):
    saml2.begin(force=True)
    with refused(Problem.NO_AUTHN_CONTEXT, "fresh"):
        saml2.complete(saml2.assertion(since=ago(minutes=5)))
    assert saml2.complete().context == PASSWORD


def test_an_idp_that_cannot_give_the_context_is_told_apart(saml2):
    with refused(Problem.NO_AUTHN_CONTEXT):
        saml2.complete("", status="Responder", detail="NoAuthnContext")
    with refused(Problem.REFUSED_BY_IDP):
        saml2.complete("", status="Responder", detail="AuthnFailed")
