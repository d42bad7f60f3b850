"""What the home IdP's views share."""

import logging
from urllib.parse import urlsplit

from flask import render_template, request
from werkzeug import Response

from gateway.base.errors import DamlrError, InputError, ThrottledError, UnavailableError
from gateway.base.i18n import _
from gateway.doors import context
from gateway.home_idp import identity_provider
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
