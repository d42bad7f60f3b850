"""What a user's institution has told us, and the conflicts that administrators settle."""

from flask import Blueprint, flash, render_template, request
from werkzeug import Response

from gateway.accounts import managing as accounts
from gateway.base.errors import InputError
from gateway.base.i18n import _
from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.doors.tabs import Tab, for_administrators
from gateway.signin import conflicts, finding_idps
from gateway.signin.conflicts import Ruling

blueprint = Blueprint("identities", __name__)
TABS = [
    Tab(60, "/me/profile", lambda: _("Profile")),
    Tab(80, "/manage/conflicts/", lambda: _("Conflicts"), for_administrators),
]


@blueprint.get("/me/profile")
@needs(Permission.SIGNED_IN)
def profile() -> str:
    with context.reading() as (tx, actor):
        account = actor.require_account()
        details = accounts.details(tx, account)
    provider = finding_idps.known(context.archive(), account.idp or "")
    return render_template(
        "signin/profile.html",
        account=account,
        aliases=details.aliases,
        institution=provider.idp.entity.name if provider else account.idp,
    )


@blueprint.get("/manage/conflicts/")
@needs(Permission.ADMINISTRATOR)
def waiting() -> str:
    with context.reading() as (tx, actor):
        return render_template("signin/conflicts.html", conflicts=conflicts.waiting(tx, actor))


@blueprint.post("/manage/conflicts/<int:number>")
@needs(Permission.ADMINISTRATOR)
def settle(number: int) -> Response:
    ruling = request.form.get("ruling", "")
    if ruling not in list(Ruling):
        raise InputError(f"ruling: send one of {', '.join(Ruling)}")
    with context.writing() as (tx, actor):
        conflicts.settle(tx, actor, number, Ruling(ruling), request.form.get("keep"))
    flash(_("The conflict is settled. The person can try to sign in again."))
    return context.see_other("/manage/conflicts/")
