"""The one place that applies `server.route_prefix` to requests, redirects and pages."""

import re
from collections.abc import Iterable
from functools import cache
from wsgiref.types import StartResponse, WSGIEnvironment

from flask import Flask, g
from werkzeug import Response

from gateway.base.routes import route_of, url_of

# Templates escape the quotes in users' text, so only our own markup can match.
_LINK = re.compile(r"""(\s(?:href|src|action|formaction|poster)=["'])(/(?![/\\])[^"']*)""")
_FIRST_SEGMENT = re.compile(r"/[^/?#<]*")


def install(app: Flask, prefix: str) -> None:
    inner = app.wsgi_app

    def with_plain_routes(environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        path = environ.get("SCRIPT_NAME", "") + environ.get("PATH_INFO", "")
        return inner(environ | {"SCRIPT_NAME": "", "PATH_INFO": route_of(path, prefix)}, start)

    @cache
    def first_segments() -> frozenset[str]:
        return frozenset(_first_segment(rule.rule) for rule in app.url_map.iter_rules())

    def public(url: str) -> str:
        """Add the prefix to our own routes. Any other URL is a portal's, and stays as it is."""
        return url_of(url, prefix) if _first_segment(url) in first_segments() else url

    @app.after_request
    def with_public_urls(response: Response) -> Response:
        if g.get("is_deposit"):
            return response
        location = response.headers.get("Location", "")
        if location.startswith("/") and not location.startswith("//"):
            response.headers["Location"] = public(location)
        if response.mimetype == "text/html" and response.is_sequence:
            page = response.get_data(as_text=True)
            response.set_data(_LINK.sub(lambda link: link[1] + public(link[2]), page))
        return response

    app.wsgi_app = with_plain_routes  # type: ignore[method-assign, assignment]


def _first_segment(url: str) -> str:
    found = _FIRST_SEGMENT.match(url)
    return found[0] if found else ""
