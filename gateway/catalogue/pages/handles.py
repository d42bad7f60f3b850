"""/hdl/ when it is asked for a CMDI record or for the page, which need no right to the bytes."""

from flask import Blueprint, request
from werkzeug import Response
from werkzeug.utils import redirect

from catalogue.xmloutput import serialize
from gateway.access import listing, visitor
from gateway.base import routes
from gateway.catalogue import publishing
from gateway.doors import context
from gateway.urids import records
from gateway.urids.asking import CMDI_TYPE, PAGE, asked_of
from handles import parse_handle
from policies import Reason

blueprint = Blueprint("described_handles", __name__)


@blueprint.before_app_request
def described() -> Response | None:
    """None leaves it to /hdl/ itself, which answers a hidden node's handle like an unknown one."""
    if request.endpoint != "resources.by_handle":
        return None
    asked = asked_of(request.path, request.headers.get("Accept", ""), request.query_string)
    if asked is None:
        return None
    key, viewer = parse_handle(request.path.removeprefix("/hdl/")).key, visitor.viewer()
    with context.archive().read() as tx:
        named = records.named_by(tx, [key]).get(key)
        seen = next(listing.visible(tx, viewer, [[named.node]]), None) if named else None
        if seen is None:
            return None
        if asked == PAGE:
            return redirect(routes.page_of(seen.node.path))
        if seen.decision.reason is Reason.WITHDRAWN:
            return None
        document = publishing.document(tx, str(seen.node.id), "cmdi")
    return Response(serialize(document), content_type=CMDI_TYPE, headers={"Vary": "Accept"})
