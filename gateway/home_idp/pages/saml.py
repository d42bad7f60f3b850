"""The endpoints in the home IdP's metadata."""

import logging
from collections.abc import Callable

from flask import Blueprint, request
from werkzeug import Response

from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.home_idp import identity_provider
from gateway.home_idp.pages import common
from gateway.home_idp.saml import IdpProtocol
from idp_bridge import bindings
from idp_bridge.bindings import Received
from idp_bridge.home.back_channel import MAX_REQUEST_BYTES, BackChannel, SoapReply
from idp_bridge.home.metadata import describe

log = logging.getLogger(__name__)

blueprint = Blueprint("saml", __name__, url_prefix="/idp")
soap_endpoint = needs(Permission.PROOF, cross_site=True, max_body=MAX_REQUEST_BYTES)


@blueprint.get("/metadata")
@needs(Permission.PUBLIC)
def metadata() -> Response:
    document = describe(identity_provider.home_idp(context.archive()))
    return Response(document, mimetype="application/samlmetadata+xml")


@blueprint.get("/saml1/sso")
@needs(Permission.PROOF)
def saml1_request() -> Response:
    idp = IdpProtocol(context.archive())
    return _to_sign_in(idp.ticket_for(idp.read_saml1(request.args)))


@blueprint.route("/saml2/sso", methods=["GET", "POST"])
@needs(Permission.PROOF, cross_site=True)
def saml2_request() -> Response:
    idp = IdpProtocol(context.archive())
    return _to_sign_in(idp.ticket_for(idp.read_saml2(_received())))


@blueprint.route("/saml2/logout", methods=["GET", "POST"])
@needs(Permission.PROOF, cross_site=True)
def saml2_logout() -> Response:
    return common.send_on(IdpProtocol(context.archive()).logout().receive(_received()))


@blueprint.post("/saml1/artifact")
@soap_endpoint
def saml1_artifact() -> Response:
    return _soap(BackChannel.resolve_saml1)


@blueprint.post("/saml1/attributes")
@soap_endpoint
def saml1_attributes() -> Response:
    return _soap(BackChannel.query_saml1)


@blueprint.post("/saml2/artifact")
@soap_endpoint
def saml2_artifact() -> Response:
    return _soap(BackChannel.resolve_saml2)


def _received() -> Received:
    if request.method == "POST":
        return bindings.read_post(request.form)
    return bindings.read_redirect(request.query_string)


def _to_sign_in(ticket: str) -> Response:
    """By a redirect, since a post from another site comes without our cookie."""
    return context.see_other(context.with_query("/idp/login", request=ticket))


def _soap(serve: Callable[[BackChannel, bytes], SoapReply]) -> Response:
    reply = serve(IdpProtocol(context.archive()).back_channel(), request.get_data())
    if reply.refusal:
        log.warning("%s refused (%s): %s", request.path, reply.refusal.problem, reply.refusal)
    return Response(reply.body, reply.status, mimetype="text/xml")
