"""What the home IdP's views share."""

import logging
from urllib.parse import urlsplit

from flask import render_template, request
from werkzeug import Response

from gateway.base.errors import DamlrError, InputError, ThrottledError, UnavailableError
from gateway.base.i18n import _
from gateway.doors import context
from gateway.home_idp import identity_provider, sessions
from gateway.home_idp.saml import CheckedRequest, IdpProtocol
from idp_bridge.bindings import Onward
from idp_bridge.home.logout import Finished

log = logging.getLogger(__name__)

COOKIE = "home"


def page(name: str, error: DamlrError | None = None, **values: object) -> Response:
    """A page, or a form again with what went wrong above it."""
    words = str(error) if error else None
    if isinstance(error, UnavailableError):
        log.error("%s: %s", request.endpoint, error)
        words = _("Accounts cannot be reached just now. Please try again in a few minutes.")
    html = render_template(f"home_idp/{name}.html", error=words, **values)
    response = Response(html, error.status if error else 200, mimetype="text/html")
    if isinstance(error, ThrottledError):
        response.retry_after = int(error.retry_after.total_seconds())
    return response


def notice(title: str, detail: str, *, offer_sign_in: bool = False) -> Response:
    login = context.with_query(
        "/login", idp=identity_provider.entity_id(context.archive().settings)
    )
    return page("notice", title=title, detail=detail, login=login if offer_sign_in else None)


def allow_forms_towards(*urls: str) -> None:
    """Browsers apply `form-action` to every redirect, and a provider may redirect anywhere."""
    context.allow_forms_to(*sorted({"https:", *(f"{urlsplit(url).scheme}:" for url in urls)}))


def allow_answer(asked: CheckedRequest | None) -> None:
    if asked:
        allow_forms_towards(asked.request.consumer_url)


def signed_in() -> sessions.SignedIn | None:
    return sessions.resume(context.archive(), context.cookie(COOKIE))


def with_cookie(response: Response, secret: str) -> Response:
    context.set_cookie(response, COOKIE, secret)
    return response


def checked_request(idp: IdpProtocol) -> CheckedRequest | None:
    ticket = request.args.get("request")
    return idp.redeem(ticket) if ticket else None


def is_for_factors() -> bool:
    return request.args.get("for") == "factors"


def step(route: str, *, for_factors: bool = False) -> str:
    """The URL of a further step of this sign-in, which carries on what the sign-in is for."""
    purpose = {"for": "factors" if for_factors or is_for_factors() else None}
    return context.with_query(route, request=request.args.get("request") or None, **purpose)


def send_on(onward: Onward | Finished) -> Response:
    if isinstance(onward, Finished):
        return page("signed_out", is_partial=onward.is_partial)
    if onward.fields is None:
        return context.see_other(onward.url)
    allow_forms_towards(onward.url)
    return page("relay", onward=onward)


def new_password() -> str:
    password = request.form.get("new_password", "")
    if password != request.form.get("again"):
        raise InputError(_("The two passwords differ. Please type them again."))
    return password
