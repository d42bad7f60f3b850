"""A user's ways of signing in, and linking another."""

from flask import Blueprint, flash, render_template, request
from werkzeug import Response

from gateway.access import visitor
from gateway.base.errors import ForbiddenError
from gateway.base.i18n import _
from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.doors.tabs import Tab
from gateway.personal import linking
from gateway.personal.linking import LinkRefusedError
from gateway.signin import finding_idps, merging
from gateway.signin.pages.logout import LINK_COOKIE

PAGE = "/me/sign-ins"

blueprint = Blueprint("sign_ins", __name__, url_prefix=PAGE)
TABS = [Tab(65, PAGE, lambda: _("Sign-ins"))]


@blueprint.get("")
@needs(Permission.SIGNED_IN)
def listing(error: str | None = None) -> str:
    is_recent = linking.is_recent(visitor.caller().credential, context.archive().clock())
    with context.reading() as (tx, actor):
        sign_ins = merging.sign_ins_of(tx, actor.require_account())
    return render_template(
        "personal/sign_ins.html",
        sign_ins=sign_ins,
        name_of=_name_of,
        is_recent=is_recent,
        error=error,
    )


@blueprint.errorhandler(LinkRefusedError)
def refused(error: LinkRefusedError) -> Response:
    return Response(listing(str(error)), error.status, mimetype="text/html")


@blueprint.post("/link")
@needs(Permission.SIGNED_IN)
def begin() -> Response:
    secret = linking.begin(context.archive(), visitor.caller().credential)
    # With `q`, the chooser is shown even if it has one entry.
    response = context.see_other(context.with_query("/login", q="", next=f"{PAGE}/confirm"))
    context.set_cookie(response, LINK_COOKIE, secret, linking.TICKET_LIFETIME)
    return response


@blueprint.get("/confirm")
@needs(Permission.SIGNED_IN)
def proposal() -> str:
    ticket = linking.ticket_for(context.archive(), context.cookie(LINK_COOKIE) or "")
    proof = visitor.caller().credential
    with context.reading() as (tx, _actor):
        found = linking.propose(tx, ticket, proof)
        sign_ins = [
            one for each in (found.kept, found.other) for one in merging.sign_ins_of(tx, each)
        ]
    return render_template(
        "personal/link_sign_ins.html", proposal=found, sign_ins=sign_ins, name_of=_name_of
    )


@blueprint.post("/confirm")
@needs(Permission.SIGNED_IN)
def confirm() -> Response:
    is_wanted, proof = context.says_yes("link", "cancel"), visitor.caller().credential
    ticket = linking.ticket_for(context.archive(), context.cookie(LINK_COOKIE) or "", use_up=True)
    if is_wanted:
        with context.writing() as (tx, _actor):
            linking.link(tx, ticket, proof, request.form.get("accounts", ""))
        flash(_("The sign-ins are linked. Each of them now opens this account."))
    response = context.see_other(PAGE)
    context.set_cookie(response, LINK_COOKIE, "")
    return response


@blueprint.post("/unlink")
@needs(Permission.SIGNED_IN)
def unlink() -> Response:
    if context.visitors().bearer():
        raise ForbiddenError(_("a token cannot unlink a sign-in: sign in with a browser"))
    with context.writing() as (tx, actor):
        warnings = linking.unlink(tx, actor, request.form.get("user", ""))
    flash(_("The sign-in is unlinked."))
    context.flash_warnings(warnings)
    return context.see_other("/logout")


def _name_of(entity_id: str | None) -> str:
    provider = finding_idps.known(context.archive(), entity_id or "")
    return provider.idp.entity.name if provider else entity_id or _("This archive")
