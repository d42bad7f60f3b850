"""The invitations and class links on a node's or a group's page, and the buttons beside them."""

from dataclasses import dataclass

from flask import Blueprint, flash, render_template, request
from werkzeug import Response

from gateway.base.errors import InputError
from gateway.base.i18n import _
from gateway.doors import context, forms
from gateway.doors.error_pages import FORM_ERRORS, status_of
from gateway.doors.permissions import Permission, needs
from gateway.partners.store import copies
from gateway.rights.groups import BUILT_IN
from gateway.sharing import class_links, invitations, places
from gateway.sharing.class_links import ClassLinkDetails, IssuedLink, NewClassLink
from gateway.sharing.invitations import InvitationDetails
from gateway.sharing.pages.box import faults_by_field, page_for_managers
from gateway.sharing.places import Place

blueprint = Blueprint("invitations", __name__, url_prefix="/manage")


@dataclass(frozen=True)
class Overview:
    place: Place
    is_shareable: bool
    invitations: list[InvitationDetails]
    class_links: list[ClassLinkDetails]


@blueprint.app_template_global()
def sharing_at(where: str) -> Overview:
    """For the pages of nodes and groups, which include this subject's templates."""
    with context.reading() as (tx, actor):
        place = places.managed_place(tx, actor, where)
        found = invitations.stored_for(tx, place)[::-1]
        is_built_in = place.group and place.group.key in BUILT_IN
        is_copy = not place.group and copies.partners_of(tx, [place.node.id])
        return Overview(
            place,
            not (is_built_in or is_copy),
            sorted(invitations.described(tx, found), key=lambda each: bool(each.accepted_by)),
            class_links.described(tx, found),
        )


@blueprint.post("/invitations/<int:number>")
@needs(Permission.MANAGER)
def resend_or_withdraw(number: int) -> Response:
    resends = context.says_yes("resend", "withdraw")
    with context.writing() as (tx, actor):
        (invitations.resend if resends else invitations.withdraw)(tx, actor, number)
    flash(_("The invitation was sent again.") if resends else _("The invitation is withdrawn."))
    return _back()


@blueprint.post("/class-links")
@needs(Permission.MANAGER)
def create_class_link() -> tuple[str, int]:
    with context.reading() as (tx, actor):
        place = places.managed_place(tx, actor, request.form.get("to", ""))
    where = {"group": place.group.name} if place.group else {"at": place.node.path}
    try:
        wanted = forms.checked(NewClassLink, request.form, **where)
        with context.writing() as (tx, actor):
            issued = class_links.create(tx, actor, wanted)
    except FORM_ERRORS as error:
        fields = ("seats", "until") if place.group else ("group", "seats", "until")
        page = render_template(
            "sharing/new_class_link.html",
            place=place,
            faults=faults_by_field(error, fields),
            back=page_for_managers(place),
        )
        return page, status_of(error)
    return _shown_once(issued), 200


@blueprint.post("/class-links/<int:number>")
@needs(Permission.MANAGER)
def renew_or_close(number: int) -> Response | str:
    if context.says_yes("renew", "close"):
        with context.writing() as (tx, actor):
            issued = class_links.renew(tx, actor, number)
        return _shown_once(issued)
    with context.writing() as (tx, actor):
        class_links.close(tx, actor, number)
    flash(_("The class link is closed. Those who have joined stay in the group."))
    return _back()


@blueprint.post("/class-links/<int:number>/seats")
@needs(Permission.MANAGER)
def decide_on_seats(number: int) -> Response:
    approves, users = context.says_yes("approve", "decline"), request.form.getlist("user")
    if not users:
        raise InputError(_("Tick at least one person."))
    with context.writing() as (tx, actor):
        for user in users:
            class_links.decide(tx, actor, number, user, approves)
    flash(_("Saved."))
    return _back()


def _shown_once(issued: IssuedLink) -> str:
    return render_template("sharing/class_link.html", issued=issued)


def _back() -> Response:
    return context.see_other(context.local_url(request.form.get("back"), "/manage/"))
