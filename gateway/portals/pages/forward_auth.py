"""/auth: a server in front of us asks whether to let a request through.

Under `damlr serve` the front answers most of what is allowed.
"""

from flask import Blueprint, current_app, g, request
from werkzeug import Response

from gateway.access import visitor
from gateway.access.entries import Outcome
from gateway.base.errors import DamlrError, ForbiddenError
from gateway.base.i18n import _
from gateway.base.routes import route_of
from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.portals.forward_auth import ForwardAuth
from gateway.portals.pages.proxy import apparent_mount, forwarder
from gateway.refusals.advice import refuse
from gateway.resources.pages.serving import FAILURE, OUTCOME
from gateway.tree import editing as tree
from gateway.tree.store.mounts import Mount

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
    site, asked, environ = visitor.site(), context.headers(), request.environ
    if failure := environ.get(FAILURE):
        raise failure
    prefix = site.archive.settings.server.route_prefix
    auth = ForwardAuth(site.reader, forwarder(), prefix)
    forwarded = auth.read(at, asked, [*asked, *environ.get(context.DROPPED_HEADERS, ())])
    g.here = route_of(forwarded.uri, prefix)
    apparent, is_stand_in = apparent_mount(forwarded.path, forwarded.query)
    mount = apparent or Mount(forwarded.top)
    ask = auth.ask(forwarded, mount, asked, request.remote_addr)
    decided: Outcome | None = environ.get(OUTCOME)
    outcome = decided or site.gate.check_deepest(ask, forwarded.names, record=record)
    g.caller = outcome.caller
    if outcome.found is None or not forwarded.reaches(outcome.found[0]):
        raise tree.not_found(forwarded.path)
    entry, decision = outcome.found
    if not decision.allowed:
        refusal = refuse(entry.node, entry.target, decision, g.here)
        # Traefik would put our inner address before a relative URL.
        if (refusal.location or "").startswith("/"):
            refusal.location = site.archive.settings.link(refusal.location)
        return refusal
    if is_stand_in:
        raise tree.not_found(forwarded.path)
    raw = auth.headers(mount, outcome.caller, entry, ask, asked)
    return Response(headers=[(name.decode(), value.decode("latin-1")) for name, value in raw])
