"""/r/ and /hdl/. Under `damlr serve` only refusals get here: the front delivers the rest."""

from flask import Blueprint, g, request
from werkzeug import Response
from werkzeug.utils import redirect

from gateway.access import Entry, Outcome
from gateway.delivery.blocking import deliver
from gateway.errors import NotFoundError
from gateway.i18n import _
from gateway.services import tree
from gateway.web import context
from gateway.web.permissions import Permission, needs
from gateway.web.refusals import refuse
from handles import explain_typo, parse_handle
from policies import Decision, Reason

# In the WSGI environment: what the front has found already, so that it is not recorded twice.
OUTCOME, FAILURE = "damlr.outcome", "damlr.failure"

blueprint = Blueprint("resources", __name__)


@blueprint.get("/r/<anything:path>")
@needs(Permission.DECISION)
def by_path(path: str) -> Response:
    found = _outcome().found
    if found is None:
        raise tree.not_found(f"/{path}")
    return _answer(*found)


@blueprint.get("/hdl/<anything:handle>")
@needs(Permission.DECISION)
def by_handle(handle: str) -> Response:
    found = _outcome().found
    if found is None:
        parsed = parse_handle(handle)
        unknown = _("This archive has nothing with the handle %(handle)s.") % {"handle": parsed}
        raise NotFoundError(f"{unknown} {explain_typo(parsed) or ''}".strip())
    return _answer(*found)


def _outcome() -> Outcome:
    if failure := request.environ.get(FAILURE):
        raise failure
    outcome: Outcome | None = request.environ.get(OUTCOME)
    if outcome is None:
        site = context.site()
        # Werkzeug would replace bytes that are not UTF-8, and so name another path.
        route = request.environ["PATH_INFO"].encode("latin-1").decode(errors="surrogateescape")
        route = "/" + route.lstrip("/")
        outcome = site.gate.check(site.reader.ask(route, context.headers(), request.remote_addr))
    g.caller = outcome.caller
    return outcome


def _answer(entry: Entry, decision: Decision) -> Response:
    if not entry.node.is_resource and decision.reason is not Reason.WITHDRAWN:
        return redirect(tree.page_of(entry.node.path))
    if not decision.allowed:
        return refuse(entry.node, entry.target, decision, context.here())
    timeout = context.archive().settings.server.upstream_timeout_seconds
    plan, body = deliver(entry.node.name, entry.locations, context.headers(), timeout)
    response = Response(body, plan.status, plan.headers)
    g.is_deposit = True
    return response
