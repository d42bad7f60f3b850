"""Sign-in at the addresses that IdPs know from a Shibboleth SP, with `saml.shibboleth_urls`."""

from flask import Blueprint, abort, request
from werkzeug import Response
from werkzeug.utils import redirect

from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.signin.pages import login, logout, saml
from idp_bridge.names import SHIBBOLETH_HANDLER
from idp_bridge.sp.service import SHIBBOLETH_CONSUMERS, SHIBBOLETH_LOGOUTS

blueprint = Blueprint("shibboleth", __name__, url_prefix=SHIBBOLETH_HANDLER)


@blueprint.before_request
def _only_if_set() -> None:
    if not context.archive().settings.saml.shibboleth_urls:
        abort(404)


@blueprint.get("/Login")
@needs(Permission.PUBLIC)
def begin_or_return() -> Response:
    """A discovery service sends people back to the same address."""
    return login.discovered() if "state" in request.args else login.login()


@blueprint.get("/Logout")
@needs(Permission.PUBLIC)
def offer_logout() -> Response:
    return redirect("/logout")


blueprint.add_url_rule("/Metadata", view_func=saml.metadata)
for path in SHIBBOLETH_LOGOUTS.values():
    blueprint.add_url_rule(path, view_func=logout.from_idp, methods=["GET", "POST"])
for profile, path in SHIBBOLETH_CONSUMERS.items():
    blueprint.add_url_rule(
        path, profile.name, saml.consume, methods=["GET", "POST"], defaults={"name": profile.value}
    )
