"""Our metadata, and where identity providers send their answers."""

from flask import Blueprint, request
from werkzeug import Response

from gateway.base.errors import NotFoundError
from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.keys import sp_metadata
from gateway.signin import attempts
from gateway.signin.pages.failures import failure_page
from gateway.signin.pages.login import browser_cookies, count_attempt, finish_sign_in
from gateway.signin.pages.relaying import relay_page
from idp_bridge.errors import SamlError
from idp_bridge.names import Profile
from idp_bridge.sp.provider import Attempt
from idp_bridge.xmldoc import MAX_MESSAGE_BYTES

MAX_FORM_BYTES = 2 * MAX_MESSAGE_BYTES  # a message in base64, percent-encoded

blueprint = Blueprint("saml", __name__, url_prefix="/saml")


@blueprint.get("/metadata")
@needs(Permission.PUBLIC)
def metadata() -> Response:
    return Response(
        sp_metadata.metadata(context.archive()), mimetype="application/samlmetadata+xml"
    )


@blueprint.get("/request")
@needs(Permission.PROOF)
def post_request() -> Response:
    """For an IdP that takes requests only by POST."""
    try:
        began = attempts.pending(context.archive(), request.args.get("state", ""))
    except SamlError as error:
        return failure_page(error, None, "/")
    if not isinstance(began.attempt, Attempt) or began.attempt.form is None:
        raise NotFoundError("this sign-in has no form to send")
    return relay_page(began.attempt.form, "signin/to_idp.html")


@blueprint.route("/acs/<name>", methods=["GET", "POST"])
@needs(Permission.PROOF, cross_site=True, max_body=MAX_FORM_BYTES)
def consume(name: str) -> Response:
    if name not in list(Profile):
        raise NotFoundError("there is no such SAML profile")
    archive, profile = context.archive(), Profile(name)
    count_attempt("answers")
    fields = request.values if profile.uses_artifact else request.form
    state = fields.get("RelayState" if profile.is_saml2 else "TARGET", "")
    answer = fields.getlist("SAMLart" if profile.uses_artifact else "SAMLResponse")
    try:
        began = attempts.pending(archive, state)
    except SamlError as error:
        return failure_page(error, None, "/")
    try:
        verified = attempts.verify(archive, began, state, profile, answer)
    except SamlError as error:
        return failure_page(error, began.attempt.idp_entity_id, began.onward)
    if began.began_in(browser_cookies()):
        return finish_sign_in(verified)
    code = attempts.store_verified(archive, verified)
    return context.see_other(context.with_query("/saml/finish", code=code))


@blueprint.get("/finish")
@needs(Permission.PROOF)
def finish() -> Response:
    try:
        verified = attempts.take_verified(context.archive(), request.args.get("code", ""))
    except SamlError as error:
        return failure_page(error, None, "/")
    return finish_sign_in(verified)
