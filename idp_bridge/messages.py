"""The SAML 2.0 protocol messages that we send, built with pysaml2's element classes."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from saml2 import saml, samlp

from idp_bridge import names, xmldoc
from idp_bridge.assertion import NameId
from idp_bridge.xmldoc import Element


def authn_request(
    issuer: str,
    destination: str,
    now: datetime,
    *,
    consumer_url: str,
    binding: str,
    contexts: Sequence[str] = (),
    force: bool = False,
    name_id_format: str | None = None,
) -> Element:
    """An IdP refuses a request for what it cannot give, so nothing is asked for by default."""
    classes = [saml.AuthnContextClassRef(text=each) for each in contexts]
    asked = samlp.RequestedAuthnContext(authn_context_class_ref=classes, comparison="exact")
    return _element(
        samlp.AuthnRequest(
            assertion_consumer_service_url=consumer_url,
            protocol_binding=binding,
            # Without AllowCreate, an IdP may not make up a user's first persistent NameID.
            name_id_policy=samlp.NameIDPolicy(format=name_id_format, allow_create="true"),
            requested_authn_context=asked if contexts else None,
            force_authn="true" if force else None,
            **_header(issuer, destination, now),
        )
    )


def artifact_resolve(issuer: str, destination: str, now: datetime, *, artifact: str) -> Element:
    header = _header(issuer, destination, now)
    return _element(samlp.ArtifactResolve(artifact=samlp.Artifact(text=artifact), **header))


def logout_request(
    issuer: str, destination: str, now: datetime, *, name_id: NameId, session_index: str | None
) -> Element:
    subject = saml.NameID(
        text=name_id.value,
        format=name_id.format,
        name_qualifier=name_id.name_qualifier,
        sp_name_qualifier=name_id.sp_name_qualifier,
    )
    indexes = [samlp.SessionIndex(text=session_index)] if session_index else []
    header = _header(issuer, destination, now)
    return _element(samlp.LogoutRequest(name_id=subject, session_index=indexes, **header))


def logout_response(
    issuer: str, destination: str, now: datetime, *, in_response_to: str, partial: bool = False
) -> Element:
    detail = samlp.StatusCode(value=names.STATUS_PARTIAL_LOGOUT) if partial else None
    status = samlp.Status(samlp.StatusCode(value=names.STATUS_SUCCESS, status_code=detail))
    header = _header(issuer, destination, now)
    return _element(samlp.LogoutResponse(in_response_to=in_response_to, status=status, **header))


def _header(issuer: str, destination: str, now: datetime) -> dict[str, Any]:
    return {
        "id": xmldoc.new_id(),
        "version": "2.0",
        "issue_instant": xmldoc.instant(now),
        "destination": destination,
        "issuer": saml.Issuer(text=issuer),
    }


def _element(message: Any) -> Element:
    return xmldoc.parse(message.to_string())
