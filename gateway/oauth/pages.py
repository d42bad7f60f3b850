"""/oauth/: the endpoints that applications call, and the pages on which users consent."""

from urllib.parse import urlsplit

from authlib.common.urls import add_params_to_uri
from authlib.oauth2 import OAuth2Error
from authlib.oauth2.rfc8628 import SlowDownError
from flask import Blueprint, abort, jsonify, render_template, request
from werkzeug import Response

from gateway.access import visitor
from gateway.accounts.store.credentials import CredentialKind
from gateway.applications import scopes
from gateway.archive import rate_limits
from gateway.archive.actors import Account
from gateway.base.errors import ForbiddenError, InputError
from gateway.base.i18n import _
from gateway.doors import context
from gateway.doors.error_pages import problem
from gateway.doors.permissions import Permission, needs
from gateway.doors.redirect_page import redirect_away
from gateway.oauth import device_flow
from gateway.oauth.base import Consenter, Reply, Request, Server
from gateway.oauth.server import build_server, metadata

MAX_BODY = 20_000

_WEB_SCHEMES = ("http", "https")

blueprint = Blueprint("oauth", __name__)

_from_a_client = needs(Permission.PROOF, cross_site=True, max_body=MAX_BODY)


@blueprint.get("/.well-known/oauth-authorization-server")
@needs(Permission.PUBLIC)
def description() -> Response:
    return jsonify(metadata(context.archive().settings))


@blueprint.post("/oauth/token")
@_from_a_client
def token() -> Response:
    _spend(rate_limits.TOKEN_REQUESTS_OF_CLIENT)
    return _response(_server().create_token_response(_posted()))


@blueprint.post("/oauth/revoke")
@_from_a_client
def revoke() -> Response:
    return _response(_server().create_endpoint_response("revocation", _posted()))


@blueprint.post("/oauth/introspect")
@_from_a_client
def introspect() -> Response:
    return _response(_server().create_endpoint_response("introspection", _posted()))


@blueprint.post("/oauth/device_authorization")
@_from_a_client
def start_device() -> Response:
    _spend(rate_limits.DEVICE_FLOWS_OF_CLIENT)
    return _response(_server().create_endpoint_response("device_authorization", _posted()))


@blueprint.route("/oauth/authorize", methods=["GET", "POST"])
@needs(Permission.SIGNED_IN)
def authorize() -> str | Response:
    """The consent form posts to the same URL, so that what is granted is what was shown."""
    server, account = _server(), _browser_account()
    asked = Request(request.method, _url(), request.args.to_dict(flat=False))
    grant = server.get_consent_grant(asked)
    if request.method == "POST":
        user = _consenter(account) if context.says_yes("allow", "deny") else None
        return _response(server.create_authorization_response(asked, user, grant))
    back = urlsplit(grant.redirect_uri)
    on_the_web = back.scheme in _WEB_SCHEMES
    # For the cases in which `_response` redirects. A policy cannot name an IPv6 address.
    is_named = on_the_web and "[" not in back.netloc
    context.allow_forms_to(f"{back.scheme}://{back.netloc}" if is_named else f"{back.scheme}:")
    return render_template(
        "oauth/consent.html",
        application=asked.client.application,
        scopes=scopes.stored(asked.scope),
        account=account,
        returns_to=back.netloc if on_the_web else back.scheme,
        user_code=None,
    )


@blueprint.route("/oauth/device", methods=["GET", "POST"])
@needs(Permission.SIGNED_IN)
def confirm_device() -> str | tuple[str, int]:
    archive, account = context.archive(), _browser_account()
    typed = request.args.get("user_code", "")
    if not typed:
        return render_template("oauth/device.html", error=None, typed="")
    try:
        waiting = device_flow.waiting_for(archive, account, typed)
    except InputError as error:
        return render_template("oauth/device.html", error=error, typed=typed[:20]), 400
    client = _server().query_client(waiting.client_id)
    if client is None:
        raise InputError(_("This application is no longer registered."))
    if request.method == "POST":
        allowed = context.says_yes("allow", "deny")
        device_flow.answer(archive, _consenter(account), waiting, allowed)
        return render_template("oauth/answered.html", allowed=allowed)
    return render_template(
        "oauth/consent.html",
        application=client.application,
        scopes=scopes.stored(waiting.scope),
        account=account,
        returns_to=None,
        user_code=waiting.user_code,
    )


@blueprint.errorhandler(OAuth2Error)
def _refused(error: OAuth2Error) -> Response:
    """Authlib gives an error a redirect URI only after checking that the URI is registered."""
    if context.wants_html() and request.path == "/oauth/authorize" and not error.redirect_uri:
        detail = _("The application's request cannot be used (%(error)s). %(description)s")
        said = {"error": error.error, "description": error.get_error_description()}
        return problem(400, error.error, detail % said)
    return _response(_server().handle_error_response(None, error))


def _spend(limit: rate_limits.Limit) -> None:
    """OAuth clients expect a refusal in OAuth's form."""
    if not limit.allows(context.archive(), context.client_key()):
        error = SlowDownError("Too many requests came from this address.", status_code=429)
        response = _refused(error)
        response.headers["Retry-After"] = str(int(limit.window.total_seconds()))
        abort(response)


def _server() -> Server:
    return build_server(context.archive())


def _url() -> str:
    return context.archive().settings.link(request.path)


def _posted() -> Request:
    """Nothing is taken from the query, which ends up in logs."""
    values = request.form.to_dict(flat=False)
    return Request("POST", _url(), values, request.headers.get("Authorization", ""))


def _browser_account() -> Account:
    """Consent needs a browser session. A token that could consent could outlive its revocation."""
    caller = visitor.caller()
    if (
        not caller.account
        or not caller.credential
        or caller.credential.kind != CredentialKind.SESSION
    ):
        raise ForbiddenError(_("Sign in with a browser to authorise an application."))
    return caller.account


def _consenter(account: Account) -> Consenter:
    return Consenter(account.id, visitor.caller().subject.second_factor)


def _response(reply: Reply) -> Response:
    if location := reply.headers.get("Location"):
        issuer = context.archive().settings.link("")  # RFC 9207
        url = add_params_to_uri(location, {"iss": issuer})
        # The callback may redirect anywhere, and the form's policy would apply to that too.
        if request.method == "POST" and urlsplit(url).scheme in _WEB_SCHEMES:
            detail = _("Your answer is being passed on to the application.")
            return redirect_away(url, _("Back to the application"), detail)
        return context.see_other(url)
    return Response(reply.body, reply.status, reply.headers)
