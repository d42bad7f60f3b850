"""Sharing, invitations and class links."""

from dataclasses import replace
from typing import Literal

from pydantic import Field

from gateway.base.inputs import Input
from gateway.doors import context
from gateway.doors.api import Page, Paging, operation, slice_of
from gateway.doors.permissions import Permission
from gateway.sharing import accepting, class_links, invitations, shares
from gateway.sharing.accepting import Acceptance
from gateway.sharing.class_links import ClassLinkDetails, IssuedLink, NewClassLink
from gateway.sharing.invitations import InvitationDetails
from gateway.sharing.known_people import KnownPeople, Suggestion
from gateway.sharing.shares import Share, Shared


class Typed(Input):
    q: str = Field("", max_length=200)


class PagedTo(Paging):
    to: str | None = Field(None, max_length=2000, description="A path and all below it, or G:Name")


class SeatDecision(Input):
    user: str = Field(max_length=500)
    decision: Literal["approve", "decline"]


class InvitationLink(Input):
    url: str = Field(max_length=2000, description="The link of an invitation, or a class link")


@operation("POST", "/shares", Permission.MANAGER)
def share(body: Share) -> Shared:
    """Give access to people and groups, and invite addresses: all of them, or none."""
    with context.reading() as (_tx, actor):
        pass
    return shares.carry_out(context.archive(), actor, body)


@operation("POST", "/shares/preview", Permission.MANAGER)
def preview_share(body: Share) -> Shared:
    """Whom the text names, and what each would gain. Nothing is saved or sent."""
    with context.reading() as (_tx, actor):
        pass
    return shares.carry_out(context.archive(), actor, body, dry_run=True)


@operation("GET", "/shares/suggestions", Permission.MANAGER)
def suggest_recipients(query: Typed) -> Page[Suggestion]:
    """A few people and groups like the text, of those whom the caller may already see."""
    with context.reading() as (tx, actor):
        return Page(KnownPeople(tx, actor).like(query.q), None)


@operation("GET", "/invitations", Permission.MANAGER)
def list_invitations(query: PagedTo) -> Page[InvitationDetails]:
    """Invitations, with their state and who accepted them."""
    with context.reading() as (tx, actor):
        return slice_of(invitations.listing(tx, actor, query.to), query)


@operation("POST", "/invitations/<int:number>/resend", Permission.MANAGER)
def resend_invitation(number: int) -> None:
    """Mail a new link. The old one stops working."""
    with context.writing() as (tx, actor):
        invitations.resend(tx, actor, number)


@operation("DELETE", "/invitations/<int:number>", Permission.MANAGER)
def withdraw_invitation(number: int) -> None:
    """Withdraw an invitation that nobody has accepted."""
    with context.writing() as (tx, actor):
        invitations.withdraw(tx, actor, number)


@operation("POST", "/class-links", Permission.MANAGER, status=201)
def create_class_link(body: NewClassLink) -> IssuedLink:
    """Make a link by which a number of people can join a group."""
    with context.writing() as (tx, actor):
        return class_links.create(tx, actor, body)


@operation("GET", "/class-links", Permission.MANAGER)
def list_class_links(query: PagedTo) -> Page[ClassLinkDetails]:
    """Class links, with those who have taken a seat."""
    with context.reading() as (tx, actor):
        return slice_of(class_links.listing(tx, actor, query.to), query)


@operation("POST", "/class-links/<int:number>/renew", Permission.MANAGER)
def renew_class_link(number: int) -> IssuedLink:
    """Give a class link a new URL. The old one stops working."""
    with context.writing() as (tx, actor):
        return class_links.renew(tx, actor, number)


@operation("POST", "/class-links/<int:number>/decisions", Permission.MANAGER)
def decide_on_seat(number: int, body: SeatDecision) -> None:
    """Approve or decline somebody who asks to join."""
    with context.writing() as (tx, actor):
        class_links.decide(tx, actor, number, body.user, body.decision == "approve")


@operation("DELETE", "/class-links/<int:number>", Permission.MANAGER)
def close_class_link(number: int) -> None:
    """End a class link. Those who have joined stay in the group."""
    with context.writing() as (tx, actor):
        class_links.close(tx, actor, number)


@operation("POST", "/me/invitations", Permission.SIGNED_IN)
def accept_invitation(body: InvitationLink) -> Acceptance:
    """Accept an invitation, or take a seat of a class link."""
    with context.writing() as (tx, actor):
        taken = accepting.accept(tx, actor, accepting.find(tx, body.url.rpartition("=")[2]))
        return replace(taken, next=tx.settings.link(taken.next))
