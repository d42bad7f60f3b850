"""Where are you from: choosing an institution, here or at a discovery service."""

import secrets
from datetime import timedelta
from urllib.parse import quote, unquote

from flask import Blueprint, render_template, request
from werkzeug import Response
from werkzeug.utils import redirect

from gateway.access.request_reader import SESSION_COOKIE
from gateway.archive import rate_limits
from gateway.base.errors import ForbiddenError, InputError
from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.signin import attempts, finding_idps
from gateway.signin.pages.failures import failure_page
from gateway.signin.wanted import wanted_at
from idp_bridge.errors import SamlError

CHOICE_COOKIE = "idp"
CHOICE_LIFETIME = timedelta(days=365)
# Tabs that open at one moment each set a cookie. Several names keep them from overwriting
# one another, and a fixed number of names keeps them from piling up.
BROWSER_COOKIES = [f"signin{slot}" for slot in range(16)]

blueprint = Blueprint("login", __name__)


def browser_cookies() -> list[str]:
    sent, names = request.cookies, map(context.archive().settings.cookie_name, BROWSER_COOKIES)
    return [value for name in names if (value := sent.get(name))]


def count_attempt(step: str) -> None:
    archive = context.archive()
    rate_limits.sign_ins_of_client(archive, step).spend(archive, context.client_key())


def finish_sign_in(verified: attempts.Verified) -> Response:
    entity_id, onward = verified.sign_in.idp_entity_id, verified.pending.onward
    try:
        secret = attempts.finish(
            context.archive(), verified, browser_cookies(), context.cookie(SESSION_COOKIE)
        )
    except (SamlError, ForbiddenError) as error:
        return failure_page(error, entity_id, onward)
    response = context.see_other(onward)
    context.set_cookie(response, SESSION_COOKIE, secret)
    context.set_cookie(response, CHOICE_COOKIE, quote(entity_id, safe=""), CHOICE_LIFETIME)
    return response


@blueprint.get("/login")
@needs(Permission.PUBLIC)
def login() -> Response:
    """`entityID`, `target` and `isPassive` are the Request Initiation Protocol's."""
    query = request.args
    onward = context.local_url(query.get("next") or query.get("target"))
    if query.get("isPassive") in ("true", "1"):
        return redirect(onward)
    if query.get("forceAuthn") in ("true", "1"):
        raise InputError("forceAuthn is not supported")
    if name := query.get("idp") or query.get("entityID"):
        return _begin(name, onward)
    archive = context.archive()
    if "q" in query:
        return _page(onward)
    if archive.settings.saml.discovery_url and not finding_idps.built_in(archive):
        return _pass_through("/login/elsewhere", next=onward) or _ask_discovery_service(onward)
    if only := finding_idps.only_choice(archive):
        name = only.entity_id
        return _pass_through("/login", idp=name, next=onward) or _begin(name, onward)
    return _page(onward)


@blueprint.get("/login/choices")
@needs(Permission.PUBLIC)
def choices() -> str:
    """The part of the page that changes as one types."""
    onward = context.local_url(request.args.get("next"))
    return render_template("signin/choices.html", onward=onward, **_search())


@blueprint.get("/login/elsewhere")
@needs(Permission.PUBLIC)
def elsewhere() -> Response:
    onward = context.local_url(request.args.get("next"))
    if not context.archive().settings.saml.discovery_url:
        return _page(onward)
    return _ask_discovery_service(onward)


@blueprint.get("/saml/discovery")
@needs(Permission.PUBLIC)
def discovered() -> Response:
    onward = attempts.after_discovery(context.archive(), request.args.get("state", ""))
    name = request.args.get("entityID")
    return _begin(name, onward) if name else _page(onward)


def _pass_through(route: str, **query: str) -> Response | None:
    """A browser gets a page that goes on by itself, where other clients are redirected.

    Only a page can read the #fragment. A redirect would also be blocked if a form led here.
    """
    if request.headers.get("Sec-Fetch-Mode") != "navigate":
        return None
    url, wanted = context.with_query(route, **query), wanted_at(query["next"])
    page = render_template("signin/only_choice.html", url=url, wanted=wanted)
    return Response(page, mimetype="text/html")


def _ask_discovery_service(onward: str) -> Response:
    count_attempt("requests")
    return redirect(attempts.discovery_url(context.archive(), onward))


def _begin(name: str, onward: str) -> Response:
    archive, held = context.archive(), browser_cookies()
    count_attempt("requests")
    cookie = held[0] if held else secrets.token_urlsafe(24)
    try:
        provider = finding_idps.look_up(archive, name)
        if provider is None:
            return _page(onward, is_unknown=True)
        response = redirect(attempts.begin(archive, provider, cookie, onward))
    except SamlError as error:
        return failure_page(error, None, onward)
    if not held:
        context.set_cookie(response, secrets.choice(BROWSER_COOKIES), cookie)
    return response


def _page(onward: str, *, is_unknown: bool = False) -> Response:
    last = finding_idps.known(context.archive(), unquote(context.cookie(CHOICE_COOKIE) or ""))
    page = render_template(
        "signin/login.html",
        onward=onward,
        wanted=wanted_at(onward),
        last=last.idp.entity if last else None,
        is_unknown=is_unknown,
        **_search(),
    )
    return Response(page, 400 if is_unknown else 200, mimetype="text/html")


def _search() -> dict[str, object]:
    archive, text = context.archive(), request.args.get("q", "").strip()
    may_ask = text.startswith(("https://", "http://", "urn:")) and finding_idps.has_mdq(archive)
    return {"text": text, "choices": finding_idps.search(archive, text), "may_ask": may_ask}
