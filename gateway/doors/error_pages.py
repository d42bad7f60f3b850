"""Errors, as a page for browsers and as RFC 9457 JSON for other clients."""

import json
import logging
import secrets
from http import HTTPStatus

from flask import Flask, render_template, request
from flask_wtf.csrf import CSRFError
from werkzeug import Response
from werkzeug.exceptions import HTTPException
from werkzeug.utils import redirect

from gateway.archive.actors import SecondFactorError
from gateway.base.disk import NoRoomError, no_room
from gateway.base.errors import ConflictError, DamlrError, InputError, ThrottledError
from gateway.base.i18n import _
from gateway.base.routes import SECOND_FACTOR
from gateway.doors import context
from gateway.doors.permissions import SAFE_METHODS, SignInFirstError
from handles import HandleError
from policies import NotationError

log = logging.getLogger(__name__)

# Errors that the user can correct. They are shown on the form, not on an error page.
FORM_ERRORS = (InputError, ConflictError, NotationError, HandleError)


def problem(status: int, reason: str, detail: str, **members: object) -> Response:
    if context.wants_html():
        page = render_template("doors/problem.html", title=_title(status), detail=sentence(detail))
        return Response(page, status, mimetype="text/html")
    return problem_json(status, reason, detail, **members)


def problem_json(status: int, reason: str, detail: str, **members: object) -> Response:
    body = {"type": "about:blank", "title": HTTPStatus(status).phrase, "status": status}
    text = json.dumps(body | {"detail": detail, "reason": reason} | members, default=str)
    response = Response(text, status, mimetype="application/problem+json")
    if status == 401:
        fault = ', error="invalid_token"' if reason == "invalid-token" else ""
        realm = context.archive().settings.id
        response.headers["WWW-Authenticate"] = f'Bearer realm="{realm}"{fault}'
    return response


def status_of(error: Exception) -> int:
    return error.status if isinstance(error, DamlrError) else InputError.status


def sentence(message: object) -> str:
    """Capitalise a message for a page. Messages are written in lower case for the command line."""
    text = str(message)
    first, _space, _rest = text.partition(" ")
    return text[:1].upper() + text[1:] if first.removesuffix(":").isalpha() else text


def register(app: Flask) -> None:
    app.register_error_handler(SignInFirstError, sign_in_first)
    app.register_error_handler(SecondFactorError, sign_in_first)
    app.register_error_handler(DamlrError, _damlr_error)
    app.register_error_handler(ThrottledError, _throttled)
    for error in (NotationError, HandleError):
        app.register_error_handler(error, lambda error: _damlr_error(InputError(str(error))))
    app.register_error_handler(CSRFError, forged_or_stale)
    app.register_error_handler(HTTPException, _http)
    app.register_error_handler(Exception, _unexpected)


def sign_in_first(error: SignInFirstError | SecondFactorError) -> Response:
    back = context.here() if request.method in SAFE_METHODS else context.local_url(request.referrer)
    route = SECOND_FACTOR if isinstance(error, SecondFactorError) else "/login"
    login = context.with_query(route, next=back)
    if context.wants_html():
        return redirect(login)
    return problem(
        error.status, error.reason, str(error), next=context.archive().settings.link(login)
    )


def _damlr_error(error: DamlrError) -> Response:
    if error.status == 401:
        tokens = context.archive().settings.link("/me/tokens")
        return problem(401, error.reason, str(error), next=tokens)
    if error.status != 503:
        onward = {"next": error.next} if error.next else {}
        return problem(error.status, error.reason, str(error), **onward)
    log.error("%s %r: %s", request.method, request.endpoint, error)
    detail = _("The archive cannot do this now. Please try again.")
    if isinstance(error, NoRoomError):
        detail = _("The archive has run out of disk space. Please try again later.")
    response = problem(503, error.reason, detail)
    response.headers["Retry-After"] = "10"
    return response


def _throttled(error: ThrottledError) -> Response:
    response = _damlr_error(error)
    response.headers["Retry-After"] = str(int(error.retry_after.total_seconds()))
    return response


def forged_or_stale(_error: CSRFError) -> Response:
    advice = _("This form has expired, or came from another site. Reload the page and try again.")
    return problem(400, "csrf", advice)


def _http(error: HTTPException) -> Response:
    status = error.code or 500
    details = {
        404: _("There is no page at this address."),
        413: _("What was sent is larger than this page accepts."),
    }
    reason = HTTPStatus(status).phrase.lower().replace(" ", "-")
    response = problem(status, reason, details.get(status) or error.description or "")
    response.headers.extend(each for each in error.get_headers() if each[0] != "Content-Type")
    return response


def _unexpected(error: Exception) -> Response:
    if full := no_room(error):
        return _damlr_error(full)
    reference = secrets.token_hex(4)
    log.error("failure %s in %r", reference, request.endpoint, exc_info=error)
    detail = _("Something went wrong on our side. If you write to us, quote %(reference)s.")
    return problem(500, "error", detail % {"reference": reference})


def _title(status: int) -> str:
    titles = {
        400: _("That did not work"),
        403: _("Not allowed"),
        404: _("Not found"),
        409: _("That cannot be done"),
        429: _("Too many attempts"),
    }
    return titles.get(status, _("Please try again later") if status >= 500 else titles[400])
