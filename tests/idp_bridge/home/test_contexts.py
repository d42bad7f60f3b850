"""The home IdP asserts a second factor only if one was used."""

from dataclasses import replace

import pytest

from idp_bridge import bindings, names
from idp_bridge.home.answers import Subject, answer
from idp_bridge.home.requests import PASSWORD_OVER_TLS as PASSWORD
from idp_bridge.names import CONTEXT_REFEDS_MFA as MFA
from idp_bridge.person import Person
from idp_bridge.xmldoc import children, element, optional, text
from tests.idp_bridge.home.test_requests import A, ask


def asserted(world, request, second_factor):
    subject = Subject(Person("remco"), "_name", world.now, second_factor)
    onward = answer(world.idp, world.find(A), request, subject, world, world.now)
    response = bindings.read_post(onward.fields).unverified
    context = optional(response, ".//saml:AuthnContextClassRef")
    status = children(response, ".//samlp:StatusCode")[-1].get("Value")
    assert status == (names.STATUS_NO_AUTHN_CONTEXT if context is None else names.STATUS_SUCCESS)
    return None if context is None else text(context)


@pytest.mark.parametrize(
    ("comparison", "classes", "after_password", "after_second_factor"),
    [
        (None, [], PASSWORD, MFA),
        (None, [MFA], None, MFA),
        ("exact", [MFA, PASSWORD], PASSWORD, MFA),
        ("exact", [PASSWORD], PASSWORD, PASSWORD),
        ("minimum", [PASSWORD], PASSWORD, MFA),
        ("minimum", [MFA], None, MFA),
        ("maximum", [PASSWORD], PASSWORD, PASSWORD),
        ("better", [PASSWORD], None, MFA),
        ("better", [MFA], None, None),
        ("exact", ["urn:example:smartcard"], None, None),
    ],
)
def test_what_is_asserted(world, comparison, classes, after_password, after_second_factor):
    world.idp = replace(world.idp, offers_second_factor=True)
    references = [element("saml:AuthnContextClassRef", each) for each in classes]
    asked = element("samlp:RequestedAuthnContext", *references, Comparison=comparison)
    request = ask(world, asked if classes else None)
    assert asserted(world, request, False) == after_password
    assert asserted(world, request, True) == after_second_factor
    assert request.needs_second_factor == (after_password is None and after_second_factor == MFA)
    assert (request.obstacle is None) == (after_second_factor is not None)
