"""Where OpenID providers send their answers, and their requests to log out."""

from urllib.parse import urlsplit

from flask import Blueprint, jsonify, request
from werkzeug import Response

from gateway.base.errors import ForbiddenError
from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.signin import attempts
from gateway.signin.openid import logout
from gateway.signin.pages.failures import failure_page
from gateway.signin.pages.login import browser_cookies, count_attempt, finish_sign_in
from idp_bridge.errors import SamlError

MAX_LOGOUT_BYTES = 200_000

blueprint = Blueprint("openid", __name__, url_prefix="/oidc/<source>")


@blueprint.get("/callback")
@needs(Permission.PROOF)
def callback(source: str) -> Response:
    archive, answer = context.archive(), request.args.to_dict()
    count_attempt("answers")
    try:
        began = attempts.pending(archive, answer.get("state", ""))
    except SamlError as error:
        return failure_page(error, None, "/")
    try:
        verified = attempts.verify_openid(archive, began, source, answer, browser_cookies())
    except (SamlError, ForbiddenError) as error:
        return failure_page(error, began.attempt.idp_entity_id, began.onward)
    return finish_sign_in(verified)


@blueprint.get("/signed-out")
@needs(Permission.PUBLIC)
def signed_out(source: str) -> Response:
    """The provider also comes back if the user chose to stay signed in there, so claim nothing."""
    return context.see_other("/logout")


@blueprint.post("/backchannel-logout")
@needs(Permission.PROOF, cross_site=True, max_body=MAX_LOGOUT_BYTES)
def back_channel(source: str) -> Response:
    try:
        logout.by_back_channel(context.archive(), source, request.form.get("logout_token", ""))
    except SamlError as error:
        return _refusal(error)
    return Response()


@blueprint.get("/frontchannel-logout")
@needs(Permission.PROOF)
def front_channel(source: str) -> Response:
    """The provider opens this in a frame, to which browsers send no cookies."""
    count_attempt("logouts")
    try:
        issuer = urlsplit(
            logout.by_front_channel(context.archive(), source, request.args.to_dict())
        )
    except SamlError as error:
        return _refusal(error)
    policy = f"default-src 'none'; frame-ancestors {issuer.scheme}://{issuer.netloc}"
    return Response(headers={"Content-Security-Policy": policy}, mimetype="text/plain")


def _refusal(error: SamlError) -> Response:
    reference = attempts.note_failure(context.archive(), None, error.problem, f"logout: {error}")
    response = jsonify(error="invalid_request", error_description=f"{error.problem} {reference}")
    response.status_code = 400
    return response
