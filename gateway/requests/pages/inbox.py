"""What waits for a manager: requests, and files that are held."""

from itertools import islice

from flask import Blueprint, flash, render_template, request
from werkzeug import Response

from gateway.base.errors import InputError
from gateway.base.i18n import _, ngettext
from gateway.doors import context, forms
from gateway.doors.error_pages import FORM_ERRORS, status_of
from gateway.doors.permissions import Permission, needs
from gateway.doors.tabs import Tab
from gateway.holds import releasing
from gateway.requests import history, procedures, verdicts
from gateway.requests.store.requests import OPEN_STATES, State
from gateway.tree.store import nodes

PAGE_SIZE = 50
HELD_SHOWN = 5

blueprint = Blueprint("inbox", __name__, url_prefix="/manage")
TABS = [Tab(10, "/manage/", lambda: _("Inbox"), also_for=("/manage/requests/", "/manage/held"))]


@blueprint.get("/")
@needs(Permission.MANAGER)
def inbox(error: Exception | None = None) -> str:
    settled = "settled" in request.args
    states = set(State) - set(OPEN_STATES) if settled else OPEN_STATES
    with context.reading() as (tx, actor):
        found = history.inbox(tx, actor, states, context.number_field("before"), PAGE_SIZE + 1)
        held = releasing.count(tx, actor)
        first_held = list(islice(releasing.listed(tx, actor), HELD_SHOWN)) if held else []
    return render_template(
        "requests/inbox.html",
        requests=found[:PAGE_SIZE],
        has_more=len(found) > PAGE_SIZE,
        settled=settled,
        held=held,
        first_held=first_held,
        error=error,
    )


@blueprint.post("/")
@needs(Permission.MANAGER)
def decide_many() -> Response | tuple[str, int]:
    try:
        if "requests" not in request.form:
            raise InputError(_("Tick at least one request."))
        _decide(request.form.getlist("requests"))
    except FORM_ERRORS as error:
        return inbox(error), status_of(error)
    return context.see_other("/manage/")


@blueprint.get("/requests/<int:request_id>")
@needs(Permission.MANAGER)
def show(request_id: int, error: Exception | None = None) -> str:
    with context.reading() as (tx, actor):
        found = history.managed(tx, actor, request_id)
        return render_template(
            "requests/decision.html",
            item=history.described(tx, found),
            is_resource=nodes.by_id(tx, found.node_id).is_resource,
            resources=nodes.count_resources(tx, found.path),
            procedure=procedures.in_force(tx, found.path),
            today=tx.today,
            error=error,
        )


@blueprint.post("/requests/<int:request_id>")
@needs(Permission.MANAGER)
def decide_one(request_id: int) -> Response | tuple[str, int]:
    with context.reading() as (tx, actor):
        history.managed(tx, actor, request_id)
    try:
        is_shared = request.form.get("action") in ("approve", "refuse")
        _decide([str(request_id), *(request.form.getlist("with") if is_shared else ())])
    except FORM_ERRORS as error:
        return show(request_id, error), status_of(error)
    return context.see_other(f"/manage/requests/{request_id}")


def _decide(ids: list[str]) -> None:
    verdict = forms.checked(verdicts.Verdict, request.form, requests=ids)
    with context.writing() as (tx, actor):
        decided = verdicts.decide(tx, actor, verdict)
    count = len(decided.requests)
    done = {
        "approve": ngettext("%(num)s request approved.", "%(num)s requests approved.", count),
        "refuse": ngettext("%(num)s request refused.", "%(num)s requests refused.", count),
        "ask": _("Your question has been sent."),
        "ask-depositor": _("The depositor has been sent a new link."),
    }
    flash(done[verdict.action] % {"num": count})
    context.flash_warnings(decided.warnings)
