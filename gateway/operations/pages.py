"""The front door, static files, health and metrics."""

from pathlib import Path

from flask import Blueprint, send_file, send_from_directory
from werkzeug import Response
from werkzeug.utils import redirect

from gateway.access import visitor
from gateway.base import colours
from gateway.base.errors import NotFoundError
from gateway.doors import context
from gateway.doors.error_pages import problem_json
from gateway.doors.permissions import Permission, needs
from gateway.operations import monitoring

STATIC = Path(context.__file__).with_name("static")
CACHED_SECONDS = 600

blueprint = Blueprint("site", __name__)


@blueprint.get("/")
@needs(Permission.PUBLIC)
def front_door() -> Response:
    return redirect("/browse/")


@blueprint.get("/static/<name>")
@needs(Permission.PUBLIC)
def static(name: str) -> Response:
    return send_from_directory(STATIC, name, max_age=CACHED_SECONDS)


@blueprint.get("/logo")
@needs(Permission.PUBLIC)
def logo() -> Response:
    archive = context.archive()
    file = archive.home / (archive.settings.logo or STATIC / "logo.svg")
    if not file.is_file():
        raise NotFoundError("the file that the setting 'logo' names is missing")
    return send_file(file, max_age=CACHED_SECONDS)


@blueprint.get("/colours.css")
@needs(Permission.PUBLIC)
def own_colours() -> Response:
    look = context.archive().settings.look
    sheet = colours.style_sheet(look.colour, look.dark_colour, look.background)
    headers = {"Cache-Control": f"public, max-age={CACHED_SECONDS}"}
    return Response(sheet, headers=headers, mimetype="text/css")


@blueprint.get("/healthz")
@needs(Permission.PUBLIC)
def alive() -> Response:
    return Response("ok\n")


@blueprint.get("/readyz")
@needs(Permission.PUBLIC)
def ready() -> Response:
    monitoring.require_ready(context.archive(), visitor.site().gate)
    return Response("ok\n")


@blueprint.get("/metrics")
@needs(Permission.PROOF)
def metrics() -> Response:
    context.require_not_public()
    site = visitor.site()
    if not monitoring.may_read_metrics(site.archive, site.reader.secrets(context.headers())[0]):
        return problem_json(401, "invalid-token", "send the token in server.metrics_token_file")
    text = monitoring.metrics(site.archive, site.gate)
    return Response(text, content_type="text/plain; version=0.0.4; charset=utf-8")
