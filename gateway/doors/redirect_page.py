"""Sending a reader on to another archive."""

from flask import render_template, request
from werkzeug import Response

from gateway.doors import context


def redirect_away(url: str, title: str, detail: str) -> Response:
    """A browser may have come from a form, whose page's `form-action` would block a redirect."""
    if request.headers.get("Sec-Fetch-Mode") != "navigate":
        return context.see_other(url)
    page = render_template("doors/leaving.html", title=title, detail=detail, url=url)
    return Response(page, headers={"Refresh": f"0; url={url}"}, mimetype="text/html")
