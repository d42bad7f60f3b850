"""Sending a reader on to another site."""

from flask import render_template, request
from werkzeug import Response

from gateway.doors import context


def redirect_away(url: str, title: str, detail: str) -> Response:
    """Redirect to another site. A browser gets a page that refreshes itself instead.

    It may have come from a form, and that page's CSP `form-action` would block a real redirect.
    """
    if request.headers.get("Sec-Fetch-Mode") != "navigate":
        return context.see_other(url)
    page = render_template("doors/leaving.html", title=title, detail=detail, url=url)
    return Response(page, headers={"Refresh": f"0; url={url}"}, mimetype="text/html")
