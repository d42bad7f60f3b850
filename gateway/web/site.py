"""The front door, static files and health."""

from pathlib import Path

from flask import Blueprint, send_file, send_from_directory
from werkzeug import Response
from werkzeug.utils import redirect

from gateway.errors import NotFoundError
from gateway.web import context
from gateway.web.permissions import Permission, needs

STATIC = Path(__file__).with_name("static")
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


@blueprint.get("/healthz")
@needs(Permission.PUBLIC)
def alive() -> Response:
    return Response("ok\n")


@blueprint.get("/readyz")
@needs(Permission.PUBLIC)
def ready() -> Response:
    context.site().gate.refresh()
    return Response("ok\n")
