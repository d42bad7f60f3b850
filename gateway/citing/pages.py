"""Citations to download, lasting links for nodes with no handle, and the sitemap."""

from flask import Blueprint
from werkzeug import Response
from werkzeug.utils import redirect

from gateway.access import listing, visitor
from gateway.access.listing import Viewer, VisibleNode
from gateway.base import routes
from gateway.base.errors import DamlrError, NotFoundError
from gateway.base.i18n import _
from gateway.citing import sitemaps
from gateway.citing.citations import citation_of
from gateway.citing.formats import FORMATS, key_of
from gateway.database import Transaction
from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.tree.store import nodes

blueprint = Blueprint("citing", __name__)


class WithdrawnError(DamlrError):
    status = 410
    reason = "withdrawn"


@blueprint.get("/cite/<int:number>")
@needs(Permission.DECISION)
def page(number: int) -> Response:
    viewer = visitor.viewer()
    with context.archive().read() as tx:
        return redirect(routes.page_of(_look_at(tx, viewer, number).node.path))


@blueprint.get("/cite/<int:number>.<extension>")
@needs(Permission.DECISION)
def citation(number: int, extension: str) -> Response:
    if extension not in FORMATS:
        raise NotFoundError(_("There is no citation in that format."))
    wanted, viewer = FORMATS[extension], visitor.viewer()
    with context.archive().read() as tx:
        cited = citation_of(tx, viewer, _look_at(tx, viewer, number))
    return Response(
        wanted.write(cited),
        content_type=f"{wanted.media_type}; charset=utf-8",
        headers={"Content-Disposition": f'inline; filename="{key_of(cited)}.{extension}"'},
    )


@blueprint.get(sitemaps.ROUTE)
@needs(Permission.PUBLIC)
def sitemap() -> Response:
    with context.archive().read() as tx:
        return Response(sitemaps.whole(tx), mimetype="application/xml")


@blueprint.get("/sitemap-<int:number>.xml")
@needs(Permission.PUBLIC)
def sitemap_part(number: int) -> Response:
    with context.archive().read() as tx:
        return Response(sitemaps.part(tx, number), mimetype="application/xml")


@blueprint.get("/robots.txt")
@needs(Permission.PUBLIC)
def robots() -> Response:
    """The combinations of a search's facets never end, so crawlers are kept out of it."""
    address = context.archive().settings.link(sitemaps.ROUTE)
    lines = f"User-agent: *\nDisallow: /search\nDisallow: /login\n\nSitemap: {address}\n"
    return Response(lines, mimetype="text/plain")


def _look_at(tx: Transaction, viewer: Viewer, number: int) -> VisibleNode:
    """Anybody can count, so a number tells nothing of a hidden or withdrawn node."""
    seen = next(listing.visible(tx, viewer, [list(nodes.by_ids(tx, [number]).values())]), None)
    if seen is None:
        raise NotFoundError(_("This archive has nothing with that number."))
    if any(each.withdrawn for each in seen.target.lineage):
        raise WithdrawnError(_("This has been withdrawn."))
    return seen
