"""Putting the Flask application together."""

import os
from collections.abc import Iterable
from functools import partial
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Blueprint, Flask, g, request
from jinja2 import FileSystemLoader, PrefixLoader
from werkzeug import Response
from werkzeug.routing import BaseConverter, IntegerConverter

from gateway.access import visitor
from gateway.access.gate import Gate
from gateway.access.request_reader import RequestReader
from gateway.app import layout, subjects
from gateway.archive import Archive, home_folder
from gateway.archive.s3_accounts import redirect_origins
from gateway.base import i18n, logs
from gateway.base.errors import InputError
from gateway.doors import context, error_pages, openapi, permissions, route_prefix
from gateway.doors.context import LANGUAGE_COOKIE
from gateway.keys.keyring import SECRET_FILE
from gateway.operations import startup

MAX_BODY = 1_000_000

_POLICY = (
    "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; media-src 'self'; "
    "connect-src 'self'; base-uri 'none'; frame-ancestors 'none'; form-action 'self'"
)
_EMBEDDING = "; object-src 'self'; frame-src 'self'"


class _Anything(BaseConverter):
    """The rest of the URL, be it empty or full of slashes."""

    regex = r"[\s\S]*"
    part_isolating = False


class _StorableInteger(IntegerConverter):
    regex = "[0-9]{1,18}"


def open_app(home: str | os.PathLike[str] | None) -> Flask:
    archive = Archive(home_folder(home))
    try:
        startup.require_sound(archive)
    except InputError:
        archive.close()
        raise
    return build_app(archive, Gate(archive))


def build_app(archive: Archive, gate: Gate) -> Flask:
    settings = archive.settings
    app = Flask("gateway", static_folder=None, template_folder=None)
    reader = RequestReader(settings)
    app.extensions["damlr"] = visitor.Site(archive, gate, reader)
    app.config.update(
        SECRET_KEY=(archive.keys / SECRET_FILE).read_bytes(),
        MAX_CONTENT_LENGTH=MAX_BODY,
        MAX_FORM_MEMORY_SIZE=None,  # the limit on the body covers it
        # Flask's own session holds the CSRF token and flashed messages, and no sign-in.
        SESSION_COOKIE_NAME=settings.cookie_name("forms"),
        SESSION_COOKIE_SECURE=settings.secure,
        SESSION_COOKIE_SAMESITE="Lax",
        WTF_CSRF_CHECK_DEFAULT=False,
        WTF_CSRF_SSL_STRICT=False,
        WTF_CSRF_TIME_LIMIT=None,
    )
    app.url_map.merge_slashes = False
    app.url_map.converters |= {"anything": _Anything, "int": _StorableInteger}
    app.jinja_env.loader = PrefixLoader(
        {
            name: FileSystemLoader(subjects.folder_of(name) / "templates")
            for name in subjects.SUBJECTS
        }
    )
    permissions.csrf.init_app(app)
    layout.register(app)
    error_pages.register(app)

    app.before_request(_name_request)

    @app.before_request
    def choose_language() -> None:
        wishes = [context.cookie(LANGUAGE_COOKIE), *request.accept_languages.values()]
        i18n.current.set(archive.languages.choose(wishes))

    app.before_request(permissions.enforce)
    app.after_request(_protect)
    if settings.server.route_prefix:
        route_prefix.install(app, settings.server.route_prefix)
    for blueprint in _blueprints():
        app.register_blueprint(blueprint)
    app.wsgi_app = partial(_without_upgrade, app.wsgi_app)  # type: ignore[method-assign]
    return app


def _without_upgrade(
    inner: WSGIApplication, environ: WSGIEnvironment, start: StartResponse
) -> Iterable[bytes]:
    """Werkzeug would answer 400 to a WebSocket's handshake, also to one that /auth must decide."""
    environ.pop("HTTP_UPGRADE", None)
    return inner(environ, start)


def _blueprints() -> list[Blueprint]:
    """Importing an api.py adds its operations. A folder with a blueprint has its files' in it."""
    modules = [*subjects.modules_named("pages"), *subjects.modules_named("api"), openapi]
    having = {each.__name__: each for each in modules if hasattr(each, "blueprint")}
    outer = (each for name, each in having.items() if name.rpartition(".")[0] not in having)
    return list(dict.fromkeys(each.blueprint for each in outer))


def _name_request() -> None:
    logs.current_request.set({logs.REQUEST_ID: request.headers.get(logs.REQUEST_ID, "")})


def _protect(response: Response) -> Response:
    headers = response.headers
    headers["X-Request-ID"] = logs.request_id() or ""
    if context.archive().settings.secure:
        headers["Strict-Transport-Security"] = "max-age=31536000"
    if not g.get("is_deposit"):
        policy = " ".join([_POLICY, *g.get("form_targets", ())])
        if buckets := " ".join(redirect_origins(context.archive().settings.s3)):
            # A form counts too: accepting an agreement leads on to the recording.
            policy = (
                policy.replace("media-src 'self'", f"media-src 'self' {buckets}") + f" {buckets}"
            )
        headers.setdefault("Content-Security-Policy", policy + _EMBEDDING * ("embeds" in g))
        headers.setdefault("Cache-Control", "no-store")
        headers["X-Content-Type-Options"] = "nosniff"
        headers["Referrer-Policy"] = "same-origin"
    return response
