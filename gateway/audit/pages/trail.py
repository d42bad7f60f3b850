"""The audit trail, for administrators."""

from itertools import islice

from flask import Blueprint, render_template, request

from gateway.audit import hash_chain, ingesting, searching
from gateway.base.i18n import _
from gateway.doors import context, forms
from gateway.doors.permissions import Permission, needs
from gateway.doors.tabs import Tab, for_administrators

PAGE_SIZE = 100

blueprint = Blueprint("audit", __name__, url_prefix="/manage/audit")
TABS = [Tab(90, "/manage/audit/", lambda: _("Audit"), for_administrators)]


@blueprint.get("/")
@needs(Permission.ADMINISTRATOR)
def search() -> str:
    wanted, before = forms.checked(searching.Search, request.args), context.number_field("before")
    of_changes = request.args.get("of") == "changes"
    ingesting.ingest(context.archive())
    with context.reading() as (tx, actor):
        find = searching.changes if of_changes else searching.decisions_made
        entries: list[object] = list(islice(find(tx, actor, wanted, before), PAGE_SIZE + 1))
    return render_template(
        "audit/trail.html",
        wanted=wanted,
        of_changes=of_changes,
        entries=entries[:PAGE_SIZE],
        has_more=len(entries) > PAGE_SIZE,
    )


@blueprint.get("/verify")
@needs(Permission.ADMINISTRATOR)
def verify() -> str:
    with context.reading() as (tx, actor):
        return render_template("audit/verify.html", result=hash_chain.verify(tx, actor))
