"""/auth: a server in front of us asks whether to let a request through.

Nothing is read from /auth's own query, since Caddy passes the client's on.
"""

from collections.abc import Mapping
from urllib.parse import quote

from flask import Blueprint, current_app, g, request
from werkzeug import Response

from gateway.access import visitor
from gateway.access.path_lookup import AmbiguousPathError, names_in, require_one_slash
from gateway.access.request_reader import Ask
from gateway.access.signed_urls import split_query
from gateway.base.errors import DamlrError, ForbiddenError, InputError
from gateway.base.i18n import _
from gateway.base.routes import RESOURCES, route_of
from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.portals import credentials, header_filtering
from gateway.portals.forwarding import as_ascii, right_for
from gateway.portals.identity import HEADER_STEM
from gateway.portals.pages.proxy import apparent_mount, forwarder
from gateway.refusals.advice import refuse
from gateway.tree import editing as tree
from gateway.tree.store.mounts import Mount
from policies.paths import ROOT, is_within, parse_path

DOOR = "auth"

blueprint = Blueprint("forward_auth", __name__)
blueprint.before_request(context.require_not_public)


@blueprint.get("/auth")
@blueprint.get("/auth/<anything:at>")
@needs(Permission.DECISION, applications=True)
def decide(at: str | None = None) -> Response:
    """`at` is the collection that the asking server's root stands for."""
    if "X-Original-URI" not in request.headers:
        return _answer(at, record=True)
    try:
        response = _answer(at, record=True)
    except DamlrError as error:
        response = current_app.make_response(current_app.handle_user_exception(error))
    # nginx takes every other status for a failure of ours.
    if response.status_code // 100 in (3, 4) and response.status_code != 401:
        to_sign_in = response.status_code == 302 and visitor.caller().account is None
        response.status_code = 401 if to_sign_in else 403
    return response


@blueprint.get("/auth-refusal")
@blueprint.get("/auth-refusal/<anything:at>")
@needs(Permission.DECISION, applications=True)
def explain(at: str | None = None) -> Response:
    """Shows the refusal for nginx, which discards /auth's answer.

    It never answers 200, since nginx would send that in place of the file.
    """
    response = _answer(at, record=False)
    if response.status_code == 200:
        raise ForbiddenError(_("The site refused this, or your access has just changed."))
    return response


def _answer(at: str | None, *, record: bool) -> Response:
    site, asked = visitor.site(), context.headers()
    uri, prefix = _forwarded(asked, "uri"), site.archive.settings.server.route_prefix
    if uri is None:
        raise InputError("send the request's path and query as X-Original-URI or X-Forwarded-Uri")
    uri, top = as_ascii(uri), parse_path(f"/{at or ''}")
    raw, _mark, query = uri.partition("?")
    if at is None and not prefix and raw.startswith(RESOURCES):
        raw = raw.removeprefix("/r")
    require_one_slash(names_in(raw))
    sent = [*asked, *request.environ.get(context.DROPPED_HEADERS, ())]
    forwarder().require_own_origin(asked)
    names = names_in(quote(top).removesuffix("/") + raw)
    path, g.here = "/" + "/".join(names), route_of(uri, prefix)
    apparent, is_stand_in = apparent_mount(path, query)
    mount = apparent or Mount(top)
    _refuse_forgeries(sent, mount)
    right = right_for(_forwarded(asked, "method") or request.method, sent, mount)
    # The caller is a server and not the reader, so its own address must not match any rule.
    address = context.client_address() if site.reader.is_proxy(request.remote_addr) else None
    link = split_query(query)[0] if right == "R" else None
    secrets = site.reader.secrets(credentials.for_us(mount, asked))
    ask = Ask(DOOR, path, None, *secrets, address, right, link=link)
    outcome = site.gate.check_deepest(ask, names, record=record)
    g.caller = outcome.caller
    if outcome.found is None or not (top == ROOT or is_within(outcome.found[0].node.path, top)):
        raise tree.not_found(path)
    entry, decision = outcome.found
    if not decision.allowed:
        refusal = refuse(entry.node, entry.target, decision, g.here)
        # Traefik would put our inner address before a relative URL.
        if (refusal.location or "").startswith("/"):
            refusal.location = site.archive.settings.link(refusal.location)
        return refusal
    if is_stand_in:
        raise tree.not_found(path)
    headers = forwarder().identity.headers(mount, outcome.caller, entry, right)
    return Response(headers=headers | credentials.in_auth_reply(mount, asked))


def _forwarded(asked: Mapping[str, str], what: str) -> str | None:
    """A proxy sets one of the two headers, and lets a client's copy of the other through."""
    values = {asked.get(f"x-{kind}-{what}") for kind in ("original", "forwarded")} - {None}
    if len(values) > 1:
        raise AmbiguousPathError(f"X-Original-{what} and X-Forwarded-{what} differ")
    return next(iter(values), None)


def _refuse_forgeries(sent: list[str], mount: Mount) -> None:
    """We cannot take a header out of a request that another server passes on.

    With `pass_authorization`, the operator has set that server up to take our token out.
    """
    removed = {credentials.TOKEN_HEADER} if mount.pass_authorization else set()
    for name in map(header_filtering.plain_name, (each for each in sent if each not in removed)):
        if name.startswith(HEADER_STEM) or name in header_filtering.PATH_OVERRIDES:
            raise InputError(f"a client may not send the header {name}")
