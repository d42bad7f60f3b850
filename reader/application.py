"""The Flask application."""

import hashlib
import secrets
import weakref
from urllib.parse import quote

from flask import Flask, render_template, request, session
from flask_wtf.csrf import CSRFProtect
from werkzeug import Response
from werkzeug.exceptions import HTTPException

from reader import connecting, context, pages
from reader.archives import Resource
from reader.errors import NotConnectedError, ReaderError
from reader.library import Library
from reader.oauth import Connections, OAuthClient
from reader.settings import Settings
from reader.transport import new_client

_HEADERS = {
    # Recordings come from whichever archives the basket names.
    "Content-Security-Policy": "default-src 'none'; style-src 'self'; script-src 'self'; "
    "img-src 'self'; media-src 'self' https: http:; form-action 'self'; base-uri 'none'; "
    "frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}


def create_app(settings: Settings) -> Flask:
    """Run it in one process, with as many threads as you like."""
    app, http = Flask(__name__), new_client()
    weakref.finalize(app, http.close)
    app.config.update(
        SECRET_KEY=secrets.token_bytes(32),
        # Cookies ignore ports, and archives may share our host.
        SESSION_COOKIE_NAME=f"reader-{hashlib.sha256(settings.url.encode()).hexdigest()[:8]}",
        SESSION_COOKIE_SECURE=settings.url.startswith("https:"),
        SESSION_COOKIE_SAMESITE="Lax",
        MAX_CONTENT_LENGTH=4096,
        WTF_CSRF_TIME_LIMIT=None,
    )
    app.extensions["reader"] = context.Shared(OAuthClient(settings, http), Connections(), Library())
    CSRFProtect(app)
    app.register_blueprint(connecting.blueprint)
    app.register_blueprint(pages.blueprint)
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.globals.update(settings=settings, connection=context.connection, route=_route)
    app.jinja_env.filters.update(clock=_clock)
    app.register_error_handler(NotConnectedError, _not_connected)
    app.register_error_handler(ReaderError, _reader_problem)
    app.register_error_handler(HTTPException, _http_problem)
    app.after_request(_protect)
    return app


def _route(view: str, resource: Resource) -> str:
    return f"/{view}/{quote(resource.archive, safe='')}{quote(resource.path or '')}"


def _clock(seconds: float) -> str:
    return f"{int(seconds // 60)}:{int(seconds % 60):02}"


def _not_connected(_error: NotConnectedError) -> tuple[str, int]:
    context.shared().connections.remove(session.pop(context.CONNECTION, ""))
    onward = quote(request.path) + "?" + request.query_string.decode("ascii", "ignore")
    return render_template("welcome.html", onward=onward.removesuffix("?")), 403


def _reader_problem(error: ReaderError) -> tuple[str, int]:
    return render_template("problem.html", message=str(error), link=error.link), error.status


def _http_problem(error: HTTPException) -> tuple[str, int]:
    return render_template("problem.html", message=error.description, link=None), error.code or 500


def _protect(response: Response) -> Response:
    response.headers.update(_HEADERS)
    if request.endpoint not in ("static", "pages.stylesheet"):
        response.headers["Cache-Control"] = "no-store"
    return response
