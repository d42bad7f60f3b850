"""Groups and their members."""

from flask import Blueprint, render_template, request

from gateway.accounts.names import names_of
from gateway.base.i18n import _
from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.doors.tabs import Tab
from gateway.rights import groups
from gateway.rights.store import rights

PAGE_SIZE = 200

blueprint = Blueprint("groups", __name__, url_prefix="/manage/groups")
TABS = [Tab(30, "/manage/groups/", lambda: _("Groups"))]


@blueprint.get("/")
@needs(Permission.MANAGER)
def listing() -> str:
    wanted, start = request.args.get("q", "").strip(), context.number_field("start") or 0
    with context.reading() as (tx, actor):
        found = [g for g in groups.listing(tx, actor) if wanted.casefold() in g.name.casefold()]
    return render_template(
        "rights/groups.html",
        groups=found[start : start + PAGE_SIZE],
        onward=start + PAGE_SIZE if found[start + PAGE_SIZE :] else None,
        wanted=wanted,
        tops=actor.subtrees,
    )


@blueprint.get("/<name>")
@needs(Permission.MANAGER)
def show(name: str) -> str:
    start = context.number_field("start") or 0
    with context.reading() as (tx, actor):
        group = groups.managed_group(tx, actor, name)
        members = groups.members(tx, actor, name, start, PAGE_SIZE + 1)
        rules = rights.rules_naming(tx, groups.enclosing_groups(tx, group.key))
        return render_template(
            "rights/group.html",
            group=group,
            members=members[:PAGE_SIZE],
            names=names_of(tx, [each.member[2:] for each in members]),
            onward=start + PAGE_SIZE if members[PAGE_SIZE:] else None,
            rules=[each for each in rules if actor.manages(each.path)][:PAGE_SIZE],
            today=tx.today,
        )
