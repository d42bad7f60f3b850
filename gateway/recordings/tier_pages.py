"""The page on which a manager corrects the roles of tiers."""

from urllib.parse import quote

from flask import Blueprint, flash, render_template, request
from werkzeug import Response

from gateway.base.errors import DamlrError, InputError
from gateway.base.i18n import _
from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.recordings import found_tiers, tier_roles
from gateway.tree import editing as tree
from policies.paths import lineage
from transcripts import TierRole

blueprint = Blueprint("tiers", __name__, url_prefix="/manage/tiers")


@blueprint.get("/", defaults={"path": ""})
@blueprint.get("/<anything:path>")
@needs(Permission.MANAGER)
def show(path: str) -> str:
    with context.reading() as (tx, actor):
        node = tree.managed_node(tx, actor, f"/{path}")
        corrections = tier_roles.in_force(tx, node.path)
    places = sorted(filter(actor.manages, lineage(node.path)), key=len, reverse=True)
    found, trouble = [], None
    try:
        found = found_tiers.tiers_in(node.path) if node.is_resource else []
    except DamlrError as error:
        trouble = str(error)
    return render_template(
        "recordings/tiers.html",
        node=node,
        found=found,
        trouble=trouble,
        corrections=corrections,
        places={each: each for each in places},
        usual_place=places[:2][-1],  # the file's collection, if they manage that
    )


@blueprint.post("/", defaults={"path": ""})
@blueprint.post("/<anything:path>")
@needs(Permission.MANAGER)
def correct(path: str) -> Response:
    """`tier`, `role` and `was` come once for each row. Only the rows that differ are saved."""
    tiers, roles = request.form.getlist("tier"), request.form.getlist("role")
    former = request.form.getlist("was") or ["unknown"] * len(tiers)
    if not len(tiers) == len(roles) == len(former) or not set(roles) <= {"", *TierRole}:
        raise InputError(_("Choose a role for each tier."))
    changes = {
        tier: TierRole(role) if role else None
        for tier, role, was in zip(tiers, roles, former, strict=True)
        if role != was
    }
    with context.writing() as (tx, actor):
        node = tree.managed_node(tx, actor, f"/{path}")
        has_changed = tier_roles.correct(tx, actor, request.form.get("at", node.path), changes)
    flash(_("The roles are saved.") if has_changed else _("Nothing has changed."))
    return context.see_other(f"/manage/tiers{quote(node.path)}")
