"""/dav/."""

from urllib.parse import quote

from flask import Blueprint, g, request
from werkzeug import Response

from gateway.access import listing, visitor
from gateway.access.listing import VisibleNode
from gateway.base.errors import InputError
from gateway.base.routes import url_of
from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.refusals.advice import refuse
from gateway.resources.folders import FolderEntry, entries_in
from gateway.resources.pages.serving import answer
from gateway.tree import editing as tree
from gateway.tree.store import fixity, nodes
from gateway.tree.store.nodes import NodeRow
from gateway.webdav import properties
from policies import Reason
from policies.paths import parse_path

DOOR, ROUTE = "webdav", "/dav"
MAX_BODY = 8000
_XML = "application/xml; charset=utf-8"

blueprint = Blueprint("webdav", __name__)


@blueprint.before_request
def take_password_as_token() -> None:
    """Most WebDAV clients can send nothing else. The user name does not count."""
    given = request.authorization
    if given and given.type == "basic" and given.password:
        token = quote(given.password.strip(), safe="")
        request.environ["HTTP_AUTHORIZATION"] = f"Bearer {token}"


@blueprint.after_request
def announce(response: Response) -> Response:
    if request.method == "OPTIONS":
        response.headers["DAV"] = "1"
    if response.status_code == 401:
        realm = context.archive().settings.id
        challenge = f'Basic realm="{realm}: give a personal token as the password"'
        others = response.headers.getlist("WWW-Authenticate")
        response.headers.setlist("WWW-Authenticate", [challenge, *others])
    return response


@blueprint.get(ROUTE)
@blueprint.get(f"{ROUTE}/<anything:path>")
@needs(Permission.DECISION, applications=True)
def get(path: str = "") -> Response:
    g.caller, found = visitor.site().gate.check(visitor.ask(DOOR, parse_path(f"/{path}")))
    if found is None:
        raise tree.not_found(f"/{path}")
    return answer(*found)


@blueprint.route(ROUTE, methods=["PROPFIND"])
@blueprint.route(f"{ROUTE}/<anything:path>", methods=["PROPFIND"])
@needs(Permission.DECISION, applications=True, cross_site=True, max_body=MAX_BODY)
def propfind(path: str = "") -> Response:
    wanted, depth = properties.read_request(request.get_data()), _depth()
    viewer, mounts = visitor.viewer(), visitor.site().gate.mounts()
    with context.archive().read() as tx:
        seen = listing.look_at(tx, viewer, parse_path(f"/{path}"))
        node, inner = seen.node, []
        if depth == "infinity" and not node.is_resource:
            return Response(properties.FINITE_DEPTH, 403, content_type=_XML)
        if not node.is_resource and (depth == "1" or seen.decision.reason is Reason.SIGN_IN):
            inner = entries_in(tx, viewer, node, mounts)
        own = FolderEntry(seen, nodes.locations_of(tx, [node.id]).get(node.id, ()))
        entries = [own, *inner] if depth == "1" else [own]
        checksums = fixity.checksums_of(tx, [each.seen.node.id for each in entries])
    if _is_refused(seen, inner):
        return refuse(node, seen.target, seen.decision, context.here())
    prefix = context.archive().settings.server.route_prefix
    described = (
        (
            _url_of(each.seen.node, prefix),
            properties.properties_of(each, checksums.get(each.seen.node.id)),
        )
        for each in entries
    )
    return Response(properties.multistatus(described, wanted), 207, content_type=_XML)


def _depth() -> str:
    depth = request.headers.get("Depth", "infinity").strip().lower()
    if depth not in ("0", "1", "infinity"):
        raise InputError("Depth: send 0 or 1")
    return depth


def _is_refused(seen: VisibleNode, inner: list[FolderEntry]) -> bool:
    """Clients send a password only after a 401, so a stranger gets one unless a file is open."""
    if seen.node.is_resource:
        return not seen.decision.allowed
    if seen.decision.reason is Reason.SIGN_IN:
        return not any(each.seen.node.is_resource and each.seen.decision.allowed for each in inner)
    return seen.decision.reason is Reason.WITHDRAWN


def _url_of(node: NodeRow, prefix: str) -> str:
    url = url_of(ROUTE + quote(node.path), prefix)
    return url if node.is_resource else url.rstrip("/") + "/"
