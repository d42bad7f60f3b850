"""A page that passes a SAML message on to an identity provider."""

from urllib.parse import urlsplit

from flask import render_template
from werkzeug import Response
from werkzeug.urls import iri_to_uri

from gateway.doors import context
from idp_bridge.bindings import Onward


def relay_page(message: Onward, template: str = "signin/onward.html") -> Response:
    if message.fields:
        # The IdP passes the browser on to its other services, whichever they are.
        context.allow_forms_to("https:", f"{urlsplit(message.url).scheme}:")
    response = Response(render_template(template, to=message), mimetype="text/html")
    if not message.fields:
        response.headers["Refresh"] = f"0; url={iri_to_uri(message.url)}"
    return response
