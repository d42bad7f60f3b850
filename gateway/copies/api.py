"""/partner: what other archives call. Every call but the first is signed."""

from functools import partial

from flask import Blueprint, g, request
from werkzeug import Response

from gateway.access import visitor
from gateway.access.downloads import watched
from gateway.access.entries import STRANGER
from gateway.audit.store.decisions import PARTNER_DOOR
from gateway.base.errors import DamlrError, InputError, NotFoundError
from gateway.base.inputs import row_number
from gateway.copies import feeds, offers, partnerships
from gateway.delivery.in_thread import deliver
from gateway.delivery.stopping_downloads import Permit
from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.fixity import checksums
from gateway.partners import messages
from gateway.partners.calling import calling_partner
from gateway.tree.store import fixity
from policies import Decision, Reason

MAX_NONCE = 100

blueprint = Blueprint("partners", __name__, url_prefix="/partner")


@blueprint.get("")
@needs(Permission.PUBLIC)
def description() -> dict[str, object]:
    return partnerships.describe(context.archive()).model_dump()


@blueprint.get("/rights")
@needs(Permission.PROOF)
def rights() -> Response:
    partner, cursors = calling_partner(), (_cursor("statements"), _cursor("pointers"))
    page = feeds.rights_page(context.archive(), partner, _nonce(), *cursors)
    return Response(page, mimetype="application/jose")


@blueprint.get("/records")
@needs(Permission.PROOF)
def records() -> Response:
    page = feeds.records_page(context.archive(), calling_partner(), _nonce(), _cursor("after"))
    return Response(page, mimetype="application/jose")


@blueprint.get("/listing")
@needs(Permission.PROOF)
def listing() -> Response:
    partner, asked = calling_partner(), request.args
    with context.archive().read() as tx:
        page = offers.listing(tx, partner, asked.get("top", ""), asked.get("after", ""))
    return Response(page.model_dump_json(), mimetype="application/json")


@blueprint.get("/bytes")
@needs(Permission.PROOF)
def content() -> Response:
    """Serves only our own bytes: two partners that both lost a file must not ask each other."""
    partner, archive = calling_partner(), context.archive()
    with archive.read() as tx:
        (node, version), locations = offers.locations_for(
            tx, partner, request.args.get("handle", "")
        )
        known = version.checksum if version else fixity.checksums_of(tx, [node.id]).get(node.id)
    asker = STRANGER._replace(application=f"partner {partner.id}")
    question, offered = visitor.viewer().question(tx), Decision(True, Reason.OFFERED)
    visitor.site().gate.record(tx.now, PARTNER_DOOR, asker, node, question, offered)
    timeout = archive.settings.server.upstream_timeout_seconds
    usable = checksums.rechecked(archive, locations, known)
    try:
        plan, body = deliver(
            node.name, usable, context.headers(), timeout, pinned=True, label_from=archive
        )
    except DamlrError as error:
        raise NotFoundError(f"{archive.settings.id} cannot deliver it: {error}") from None
    g.is_deposit = True
    permit = Permit(partial(offers.may_still_take, archive, partner, request.args["handle"]))
    return watched(Response(body, plan.status, plan.headers), body, permit)


@blueprint.post("/copies")
@needs(Permission.PROOF, cross_site=True, max_body=6_000_000)
def register() -> dict[str, int]:
    partner = calling_partner()
    registration = messages.parse(messages.Registration, request.get_data(), "the registration")
    with context.archive().write() as tx:
        return {"registered": offers.register(tx, partner, registration)}


def _cursor(name: str) -> int:
    number = row_number(request.args.get(name, "0"))
    if number is None:
        raise InputError(f"{name}: give the number that the last page gave")
    return number


def _nonce() -> str:
    nonce = request.args.get("nonce", "")
    if not 0 < len(nonce) <= MAX_NONCE:
        raise InputError(f"nonce: give 1 to {MAX_NONCE} characters")
    return nonce
