"""The plain index of a collection, for programs that follow links."""

from urllib.parse import quote

from flask import render_template, request
from werkzeug import Response
from werkzeug.utils import redirect

from gateway.access import signed_urls, visitor
from gateway.base import routes
from gateway.doors import context
from gateway.refusals.advice import refuse
from gateway.resources.folders import entries_in
from gateway.tree.store.nodes import NodeRow


def index_or_page(folder: NodeRow) -> Response:
    """Browsers get the collection's page. A signed URL gives no right to list anything."""
    if context.wants_html() or signed_urls.PARAMETER in request.args:
        return redirect(routes.page_of(folder.path))
    if not request.path.endswith("/"):  # the links are relative
        return redirect(quote(request.path) + "/")
    viewer, mounts = visitor.viewer(), visitor.site().gate.mounts()
    with context.archive().read() as tx:
        entries = entries_in(tx, viewer, folder, mounts)
    if entries and all(each.is_refused_file for each in entries):
        # Some programs skip a refused file in silence, and would report an empty copy as a success.
        first = entries[0].seen
        return refuse(first.node, first.target, first.decision, context.here())
    nodes = (each.seen.node for each in entries)
    names = [node.name + ("" if node.is_resource else "/") for node in nodes]
    page = render_template("resources/index.html", path=folder.path, names=names)
    return Response(page, mimetype="text/html")
