"""A reader's trip from a copy to its origin, to request or agree there, and back."""

import logging

from flask import Blueprint, render_template, request
from werkzeug import Response

from gateway.access import listing, visitor
from gateway.access.listing import VisibleNode
from gateway.archive import rate_limits
from gateway.base import routes
from gateway.base.errors import DamlrError, NotFoundError
from gateway.base.i18n import _
from gateway.copies import follower
from gateway.database import Transaction
from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.doors.redirect_page import redirect_away
from gateway.partners import offered
from gateway.partners.store import copies, partners
from gateway.partners.store.partners import Partner
from gateway.refusals.advice import refuse
from gateway.refusals.arrival import way_to_page
from gateway.urids import publisher, records
from handles import Handle, parse_handle
from policies import Reason, decide
from policies.names import parse_federation_id

CATCH_UP_SECONDS = 3

log = logging.getLogger(__name__)
blueprint = Blueprint("copies", __name__, url_prefix="/copies")


@blueprint.get("/ask")
@needs(Permission.DECISION)
def at_origin() -> Response:
    """Takes the reader through every step that is outstanding here."""
    handle, archive = parse_handle(request.args.get("handle", "")), context.archive()
    partner_id, viewer = parse_federation_id(request.args.get("partner", "")), visitor.viewer()
    with archive.read() as tx:
        seen, partner = _visible_node(tx, viewer, handle), partners.by_id(tx, partner_id)
        if partner and not offered.is_offered(tx, partner, seen.node):
            partner = None
        question = viewer.question(tx)
    if not seen.decision.allowed:
        return refuse(seen.node, seen.target, seen.decision, context.here())
    plain = viewer.subject._replace(second_factor=False)
    needs_factor = decide(plain, seen.target, question).reason is Reason.SECOND_FACTOR
    if partner is None or visitor.caller().account is None or seen.decision.link or needs_factor:
        # No rights statement can name this reader, so the origin serves them itself.
        return context.see_other(records.url_of(archive.settings, str(handle)))
    if _may_catch_up():
        publisher.publish(archive, CATCH_UP_SECONDS)
    back = context.with_query(f"{partner.url}/copies/back", handle=handle)
    detail = _("You have access, and are being taken back to %(name)s.") % {"name": partner.name}
    return redirect_away(back, _("Access confirmed"), detail)


@blueprint.get("/back")
@needs(Permission.SIGNED_IN)
def at_copy() -> Response:
    """Fetch the origin's rights now, not at the next poll.

    It never redirects to the origin, which could send the reader round in a loop.
    """
    handle, archive = parse_handle(request.args.get("handle", "")), context.archive()
    viewer = visitor.viewer()
    with archive.read() as tx:
        partner = partners.by_prefix(tx, handle.prefix)
        is_origin = partner and partner.key and partner.id in copies.counts(tx)
    if partner and is_origin and _may_catch_up():
        _catch_up(partner)
    with archive.read() as tx:
        seen = _visible_node(tx, viewer, handle)
    if not partner or seen.decision.reason not in (Reason.ASK_ORIGIN, Reason.RIGHTS_STALE):
        is_file = seen.node.is_resource
        here = way_to_page(seen.node) or records.url_of(archive.settings, str(handle))
        return context.see_other(here if is_file else routes.page_of(seen.node.path))
    detail = _(
        "%(name)s has not told us that you may open our copy. Perhaps you signed in there "
        "with another account, or your access cannot be passed on to other archives."
    )
    page = render_template(
        "doors/leaving.html",
        title=_("Open this at its origin"),
        detail=detail % {"name": partner.name},
        action=_("Open it at %(name)s") % {"name": partner.name},
        url=f"{partner.url}/hdl/{handle.quoted}",
    )
    return Response(page, 403, mimetype="text/html")


def _visible_node(tx: Transaction, viewer: listing.Viewer, handle: Handle) -> VisibleNode:
    named = records.named_by(tx, [handle.key]).values()
    for seen in listing.visible(tx, viewer, [[each.node for each in named]]):
        return seen
    raise NotFoundError(f"this archive has nothing with the handle {handle}")


def _may_catch_up() -> bool:
    account = visitor.caller().account
    return rate_limits.CATCH_UPS_OF_ACCOUNT.allows(context.archive(), str(account and account.id))


def _catch_up(partner: Partner) -> None:
    try:
        follower.follow_rights(context.archive(), partner, CATCH_UP_SECONDS)
    except DamlrError as error:
        log.warning("partner %s: %s", partner.id, error)
