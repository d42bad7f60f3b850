"""/me/applications: what acts in the user's name, and how to stop it."""

from flask import Blueprint, flash, render_template
from werkzeug import Response

from gateway.applications import authorizations, scopes
from gateway.base.i18n import _
from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.doors.tabs import Tab

blueprint = Blueprint("authorized", __name__, url_prefix="/me/applications")
TABS = [Tab(50, "/me/applications", lambda: _("Applications"))]


@blueprint.get("")
@needs(Permission.SIGNED_IN)
def show() -> str:
    with context.reading() as (tx, actor):
        given = authorizations.given_by(tx, actor.require_account())
    rows = [(each, scopes.stored(each.scope)) for each in reversed(given)]
    return render_template("applications/authorized.html", rows=rows)


@blueprint.post("/<int:authorization_id>/revoke")
@needs(Permission.SIGNED_IN)
def revoke(authorization_id: int) -> Response:
    with context.writing() as (tx, actor):
        authorizations.revoke(tx, actor, authorization_id)
    flash(_("The application can no longer act for you."))
    return context.see_other("/me/applications")
