"""A manager's download of a record as it was deposited."""

from flask import Blueprint, request
from werkzeug import Response

from gateway.base.filenames import disposition
from gateway.base.inputs import row_number
from gateway.catalogue import originals
from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from policies.paths import parse_path

blueprint = Blueprint("originals", __name__)


@blueprint.get("/manage/original")
@needs(Permission.MANAGER)
def download() -> Response:
    path = parse_path(request.args.get("path", "/"))
    number = row_number(request.args.get("number", "1")) or 0
    with context.reading() as (tx, actor):
        original = originals.numbered(originals.deposited(tx, actor, path), number)
    # A depositor's XML could hold a script, so no browser may show it as ours.
    headers = {"Content-Disposition": disposition("attachment", original.name)}
    return Response(original.content, mimetype="application/octet-stream", headers=headers)
