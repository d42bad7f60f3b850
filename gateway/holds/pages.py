"""The list of held files, from which a manager releases them."""

from itertools import islice

from flask import Blueprint, render_template, request

from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.holds import releasing

PAGE_SIZE = 50
blueprint = Blueprint("holds", __name__, url_prefix="/manage")


@blueprint.get("/held")
@needs(Permission.MANAGER)
def held_files() -> str:
    path, after = request.args.get("path", "/"), request.args.get("after", "")
    with context.reading() as (tx, actor):
        found = list(islice(releasing.listed(tx, actor, path, after), PAGE_SIZE + 1))
        everything = releasing.places(tx, actor, path)
    return render_template(
        "holds/held.html",
        held=found[:PAGE_SIZE],
        has_more=len(found) > PAGE_SIZE,
        path=path,
        everything=everything if len(found) > 1 and all(e.may_release for e in found) else [],
    )
