"""/r/ and /hdl/. Under `damlr serve` only refusals get here: the front delivers the rest."""

from flask import Blueprint, g, request
from werkzeug import Response
from werkzeug.utils import redirect

from gateway.access import visitor
from gateway.access.downloads import asked_headers, permit_to_read, watched
from gateway.access.entries import NodeEntry, Outcome
from gateway.base import routes
from gateway.base.errors import DamlrError
from gateway.delivery.in_thread import deliver
from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.refusals.advice import refuse
from gateway.refusals.arrival import way_to_page
from gateway.resources.pages.fallbacks import after_failure, without_node
from gateway.resources.pages.index import index_or_page
from gateway.tree import editing as tree
from gateway.tree.store.mounts import mount_over
from handles import parse_handle
from policies import Decision, Reason

# In the WSGI environment: what the front has found already, so that it is not recorded twice.
OUTCOME, FAILURE, UNDELIVERED = "damlr.outcome", "damlr.failure", "damlr.undelivered"

blueprint = Blueprint("resources", __name__)


@blueprint.get("/r/<anything:path>")
@needs(Permission.DECISION)
def by_path(path: str) -> Response:
    found = _outcome().found
    if found is None:
        raise tree.not_found(f"/{path}")
    return answer(*found)


@blueprint.get("/hdl/<anything:handle>")
@needs(Permission.DECISION)
def by_handle(handle: str) -> Response:
    found = _outcome().found
    if found is None:
        return without_node(parse_handle(handle))
    return answer(*found, by_handle=True)


def _outcome() -> Outcome:
    if failure := request.environ.get(FAILURE):
        raise failure
    outcome: Outcome | None = request.environ.get(OUTCOME)
    if outcome is None:
        site = visitor.site()
        # Werkzeug would replace bytes that are not UTF-8, and so name another path.
        route = request.environ["PATH_INFO"].encode("latin-1").decode(errors="surrogateescape")
        route = "/" + route.lstrip("/")
        ask = site.reader.ask(route, context.headers(), request.remote_addr, request.query_string)
        outcome = site.gate.check(ask)
    g.caller = outcome.caller
    return outcome


def answer(entry: NodeEntry, decision: Decision, *, by_handle: bool = False) -> Response:
    """The bytes, the index or the refusal, once the gate has decided."""
    if not entry.node.is_resource and decision.reason is not Reason.WITHDRAWN:
        return redirect(routes.page_of(entry.node.path)) if by_handle else index_or_page(entry.node)
    if not decision.allowed:
        back = way_to_page(entry.node) if by_handle else None
        return refuse(entry.node, entry.target, decision, back or context.here())
    mount = mount_over(visitor.site().gate.mounts(), entry.node.path)
    if mount and mount.url and not entry.locations:
        return redirect(routes.bytes_of(entry.node.path))
    timeout = context.archive().settings.server.upstream_timeout_seconds
    if failure := request.environ.get(UNDELIVERED):
        return after_failure(entry, failure)
    pinned = entry.is_pinned(by_handle=by_handle)
    try:
        plan, body = deliver(
            entry.name,
            entry.locations,
            asked_headers(),
            timeout,
            pinned=pinned,
            label_from=context.archive(),
            redirect_seconds=context.archive().settings.s3.redirect_seconds
            * (request.method == "GET"),
        )
    except DamlrError as error:
        return after_failure(entry, error)
    response = Response(body, plan.status, plan.headers)
    g.is_deposit = True
    return watched(response, body, permit_to_read(entry.node))
