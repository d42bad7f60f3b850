"""The page behind an invitation or class link. Mail scanners open links, so GET only shows."""

from flask import Blueprint, flash, render_template, request
from werkzeug import Response

from gateway.base.i18n import _
from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.doors.secret_links import SecretPage
from gateway.rights.invitations import maker_of
from gateway.rights.store.invitations import SeatState
from gateway.sharing import accepting, mail_sign_in, places

PAGE = SecretPage("/invitations/", "invitation_key")

blueprint = Blueprint("invited", __name__, url_prefix="/invitations")


@blueprint.get("/link")
@needs(Permission.PROOF)
def open_link() -> Response:
    return PAGE.open_with(request.args.get("key", ""))


@blueprint.get("/")
@needs(Permission.PROOF)
def show() -> Response | str:
    secret = PAGE.secret()
    with context.reading() as (tx, actor):
        invitation = accepting.find(tx, secret)
        earlier = actor.account and accepting.earlier_acceptance(tx, actor.account, invitation)
        if earlier and earlier.state is SeatState.ACCEPTED:  # people use the mail as a bookmark
            return context.see_other(earlier.next)
        if not earlier:
            accepting.require_waiting(tx, invitation)
        maker = maker_of(tx, invitation).account
        place = places.place_of(tx, invitation)
    return render_template(
        "sharing/invitation.html",
        invitation=invitation,
        place=place,
        sender=maker.name if maker else tx.settings.name,
        seat=earlier.state if earlier else None,
        secret=secret,
    )


@blueprint.post("/")
@needs(Permission.SIGNED_IN)
def accept() -> Response:
    secret = PAGE.secret()
    with context.writing() as (tx, actor):
        taken = accepting.accept(tx, actor, accepting.find(tx, secret))
    if taken.state is not SeatState.ACCEPTED:
        return PAGE.open_with(secret)
    flash(_("You have accepted the invitation."))
    return context.see_other(taken.next)


@blueprint.post("/mail")
@needs(Permission.PROOF)
def mail_a_sign_in_link() -> str:
    mail_sign_in.require_on(context.archive())
    mail_sign_in.send_for_invitation(context.archive(), PAGE.secret(), context.client_key())
    return render_template("sharing/mail_sent.html", is_certain=True)
