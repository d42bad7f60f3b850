"""Requests below a mount. Under `damlr serve` only refusals get here: the front passes the rest."""

from functools import partial
from urllib.parse import quote, unquote

from flask import Blueprint, current_app, g, jsonify, request
from flask.blueprints import BlueprintSetupState
from werkzeug import Response
from werkzeug.utils import redirect
from werkzeug.wsgi import get_input_stream

from gateway.access import visitor
from gateway.access.downloads import watched
from gateway.access.entries import Outcome
from gateway.access.request_reader import Ask
from gateway.access.signed_urls import split_query
from gateway.base.routes import RESOURCES, route_of
from gateway.delivery.files import CHUNK
from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.portals import credentials, wsgi_proxy
from gateway.portals.forwarding import DOOR, Forwarder, as_ascii
from gateway.refusals.advice import refuse
from gateway.resources.pages.serving import FAILURE, OUTCOME
from gateway.tree import editing as tree
from gateway.tree.store.mounts import Mount, mount_over

_FORWARDER = "damlr.forwarder"

blueprint = Blueprint("portals", __name__)


@blueprint.record_once
def _make_forwarder(state: BlueprintSetupState) -> None:
    site: visitor.Site = state.app.extensions["damlr"]
    state.app.extensions[_FORWARDER] = Forwarder(site.archive, site.reader)


def forwarder() -> Forwarder:
    found: Forwarder = current_app.extensions[_FORWARDER]
    return found


@blueprint.get("/.well-known/jwks.json")
@needs(Permission.PUBLIC)
def key_set() -> Response:
    response = jsonify(forwarder().identity.key_set())
    response.headers["Cache-Control"] = "max-age=300"
    return response


@blueprint.before_app_request
def through_a_mount() -> Response | None:
    """A hook and not a route, since a portal may use any HTTP method."""
    if not request.path.startswith(RESOURCES):
        return None
    site, path = visitor.site(), request.path.removeprefix("/r")
    query = as_ascii(request.query_string.decode("latin-1"))
    mount, is_stand_in = apparent_mount(path, query)
    if is_stand_in:  # the front used the real mount
        for name in (FAILURE, OUTCOME):
            request.environ.pop(name, None)
    if mount is None or mount.url is None:
        return None
    raw = _raw_route()
    g.here = raw + (f"?{query}" if query else "")
    if failure := request.environ.get(FAILURE):
        raise failure
    asked = context.headers()
    forwarded = forwarder().read(mount, request.method, g.here[2:], asked, request.remote_addr)
    decided: Outcome | None = request.environ.get(OUTCOME)
    outcome = decided or site.gate.check_deepest(forwarded.ask, forwarded.names)
    g.caller = outcome.caller
    if outcome.found is None or (is_stand_in and outcome.found[1].allowed):
        raise tree.not_found(path)
    entry, decision = outcome.found
    if not decision.allowed:
        return refuse(entry.node, entry.target, decision, g.here)
    if not forwarded.rest:  # the portal's relative links need the slash
        return redirect(f"{raw}/{forwarded.query}", 308)
    headers = forwarder().to_portal(forwarded, asked, outcome.caller, entry)
    has_body = request.content_length or "transfer-encoding" in asked
    body = iter(partial(get_input_stream(request.environ).read, CHUNK), b"") if has_body else None
    limits = site.archive.settings.server
    timeouts = limits.upstream_timeout_seconds, limits.stream_idle_seconds
    answer, chunks = wsgi_proxy.relay(request.method, forwarded.url, headers, body, *timeouts)
    g.is_deposit = True
    headers_back = forwarder().to_client(mount, answer.headers.raw)
    permit = site.gate.permit_deepest(outcome.caller, forwarded.ask, forwarded.names)
    return watched(_RelayedResponse(chunks, answer.status_code, headers_back), chunks, permit)


def apparent_mount(path: str, query: str) -> tuple[Mount | None, bool]:
    """The mount over a path, and whether it stands in for one that is hidden from the caller.

    A hidden mount must not give itself away by its options, or by accepting unusual methods.
    """
    site = visitor.site()
    mounts = site.gate.mounts()
    mount = mount_over(mounts, path)
    if mount is None or site.gate.is_surely_public(mount.path):
        return mount, False
    secrets = site.reader.secrets(credentials.for_us(mount, context.headers()))
    link = split_query(query)[0]
    ask = Ask(DOOR, path, None, *secrets, context.client_address(), link=link)
    known = site.gate.known_part(ask)
    apparent = mount if known is None else mount_over(mounts, known)
    return apparent, apparent != mount


class _RelayedResponse(Response):
    default_mimetype = None


def _raw_route() -> str:
    """WSGI has only the decoded path, but most servers add the one that came."""
    environ, prefix = request.environ, context.archive().settings.server.route_prefix
    came = environ.get("RAW_URI") or environ.get("REQUEST_URI") or ""
    raw = route_of(as_ascii(came.partition("?")[0]), prefix)
    if raw.startswith(RESOURCES) and unquote(raw, "latin-1") == environ["PATH_INFO"]:
        return raw
    return "/" + quote(environ["PATH_INFO"].lstrip("/"), encoding="latin-1")
