"""The catalogue for machines: OAI-PMH, and a document for each node."""

from flask import Blueprint, request
from werkzeug import Response

from catalogue.xmloutput import serialize
from gateway.catalogue import oai, publishing
from gateway.doors import context
from gateway.doors.permissions import Permission, needs

MAX_FORM_BYTES = 50_000

blueprint = Blueprint("harvesters", __name__)


@blueprint.route(oai.ROUTE, methods=["GET", "POST"])
@needs(Permission.PUBLIC, cross_site=True, max_body=MAX_FORM_BYTES)
def repository() -> Response:
    arguments = [*request.args.items(multi=True), *request.form.items(multi=True)]
    return Response(oai.answer(context.archive(), arguments), mimetype="text/xml")


@blueprint.get("/catalogue/<name>.<prefix>")
@needs(Permission.PUBLIC)
def document(name: str, prefix: str) -> Response:
    with context.archive().read() as tx:
        return Response(serialize(publishing.document(tx, name, prefix)), mimetype="text/xml")
