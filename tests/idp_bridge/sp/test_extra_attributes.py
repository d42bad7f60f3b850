"""Attributes that are kept under names of their own."""

from idp_bridge.metadata.model import Entity, IdpRole, Scope
from idp_bridge.names import ATTRIBUTES
from idp_bridge.sp.identity import identify
from idp_bridge.sp.trust import TrustedIdp


def test_an_extra_attribute_is_not_merged_with_its_relatives():
    entity = Entity("https://idp.example/", idp=IdpRole(scopes=(Scope("uni.example"),)))
    wanted = {"saml.entitlement": (ATTRIBUTES["eduPersonEntitlement"],), "email": ("mail",)}
    sent = {
        ATTRIBUTES["eduPersonPrincipalName"]: ("ana@uni.example",),
        ATTRIBUTES["eduPersonEntitlement"]: ("urn:example:reader",),
        ATTRIBUTES["isMemberOf"]: ("choir",),
    }
    identity = identify(TrustedIdp(entity, "UNI_EX", attribute_map=wanted), "sp", None, sent)
    assert identity.extra == (("saml.entitlement", ("urn:example:reader",)),)
    assert identity.classes == ("choir", "urn:example:reader")
