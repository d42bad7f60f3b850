"""/media/: what was made from a resource, for those who may read the resource."""

from flask import Blueprint, abort, g, request
from werkzeug import Response

from gateway.access import visitor
from gateway.access.downloads import asked_headers, watched
from gateway.access.entries import NodeEntry
from gateway.base.errors import NotFoundError
from gateway.base.i18n import _
from gateway.delivery.in_thread import deliver
from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.media import forms, store
from gateway.media.forms import Form
from gateway.refusals.advice import refuse
from gateway.tree import editing as tree
from gateway.tree.store.nodes import Location

DOOR = "media"

blueprint = Blueprint("media", __name__)


class NotMadeError(NotFoundError):
    reason = "not-made"


@blueprint.get("/media/<form>/<anything:path>")
@needs(Permission.DECISION, applications=True)
def made_from(form: str, path: str) -> Response:
    if form not in list(Form):
        abort(404)
    site, headers = visitor.site(), asked_headers()
    ask = site.reader.ask(f"/r/{path}", headers, request.remote_addr, request.query_string)
    ask = ask._replace(door=DOOR)
    g.caller, found = site.gate.check(ask)
    if found is None or not found[0].is_resource:
        raise tree.not_found(f"/{path}")
    entry, decision = found
    if not decision.allowed:
        return refuse(entry.node, entry.target, decision, context.here())
    name = f"{entry.name}.{form}{Form(form).extension}"
    plan, body = deliver(name, [_location(entry, Form(form))], headers, 0)
    g.is_deposit = True
    permit = site.gate.permit(g.caller, ask, entry.node)
    return watched(Response(body, plan.status, plan.headers), body, permit)


def _location(entry: NodeEntry, form: Form) -> Location:
    archive, node = context.archive(), entry.node
    with archive.read() as tx:
        made = store.of(tx, [node.id]).get(node.id)
    is_there = made and form in forms.on_disk(archive, made)
    if made and is_there and forms.is_current(made, entry.locations, pinned=entry.is_copy):
        return forms.location_of(archive, made, form)
    if forms.is_installed():
        raise NotMadeError(_("This has not been made from the file. Open the original instead."))
    raise NotMadeError(
        _("This archive makes no waveforms, thumbnails or small copies. Open the original instead.")
    )
