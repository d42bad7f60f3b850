"""The public catalogue."""

from itertools import islice

from flask import Blueprint, render_template, request

from gateway.access import listing, visitor
from gateway.base import routes
from gateway.catalogue import partner_trees
from gateway.catalogue.node_details import details_of
from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.recordings.presentation import presentation_at
from gateway.refusals.advice import advise, without_text
from gateway.requests import procedures
from gateway.rights import agreements
from policies import Reason

PAGE_SIZE = 100

blueprint = Blueprint("browse", __name__)


@blueprint.get("/browse/<anything:path>")
@needs(Permission.DECISION)
def show(path: str) -> tuple[str, int]:
    viewer, shown = visitor.viewer(), presentation_at(f"/{path}")
    with context.reading() as (tx, actor):
        seen = listing.look_at(tx, viewer, f"/{path}")
        node, decision = seen.node, seen.decision
        after = request.args.get("after", "")
        children = list(islice(listing.children(tx, viewer, node, after), PAGE_SIZE + 1))
        advice = advise(tx, node, seen.target, decision, routes.page_of(node.path))
        page = render_template(
            "catalogue/resource.html" if node.is_resource else "catalogue/collection.html",
            seen=seen,
            node=node,
            ancestors=listing.ancestors(tx, viewer, node),
            children=children[:PAGE_SIZE],
            has_more=len(children) > PAGE_SIZE,
            advice=None if decision.allowed else advice,
            without_text=without_text(tx, seen.target),
            takes_requests=procedures.takes_requests(tx, node.path),
            acknowledgement=agreements.acknowledgement(tx, node),
            shown=shown,
            about=details_of(tx, viewer, actor, seen),
            partners=[] if node.parent_id else partner_trees.trees(tx),
            manages=actor.manages(node.path),
        )
    return page, 410 if decision.reason is Reason.WITHDRAWN else 200
