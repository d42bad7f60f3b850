"""The way to a session with a second factor: to the institution, and back."""

from flask import Blueprint, render_template, request
from werkzeug import Response

from gateway.access import visitor
from gateway.base.routes import SECOND_FACTOR, SECOND_FACTOR_CHECK
from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.signin.store import signins

blueprint = Blueprint("second_factor", __name__)


@blueprint.get(SECOND_FACTOR)
@needs(Permission.PUBLIC)
def begin() -> Response:
    """Somebody who is signed in goes straight to the institution that signed them in."""
    caller = visitor.caller()
    if caller.subject.second_factor:
        return context.see_other(_onward())
    with context.archive().read() as tx:
        origins = (
            signins.origins(tx, credential_id=caller.credential.id) if caller.credential else []
        )
    return context.see_other(_login(origins[0].idp if origins else None))


@blueprint.get(SECOND_FACTOR_CHECK)
@needs(Permission.PUBLIC)
def check() -> Response:
    """It never redirects to the institution, which could send the reader round in a loop."""
    if visitor.caller().subject.second_factor:
        return context.see_other(_onward())
    page = render_template("second_factor/missing.html", login=_login(None))
    return Response(page, 403, mimetype="text/html")


def _onward() -> str:
    return context.local_url(request.args.get("next"))


def _login(idp: str | None) -> str:
    """A sign-in that is to end at the check asks the institution for a second factor."""
    back = context.with_query(SECOND_FACTOR_CHECK, next=_onward())
    return context.with_query("/login", idp=idp, next=back)
