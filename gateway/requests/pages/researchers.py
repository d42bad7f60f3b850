"""A researcher's requests."""

from datetime import timedelta

from flask import Blueprint, flash, render_template, request
from werkzeug import Response

from gateway.access import listing, visitor
from gateway.base.i18n import _
from gateway.base.inputs import row_number
from gateway.doors import context, forms
from gateway.doors.error_pages import FORM_ERRORS, status_of
from gateway.doors.permissions import Permission, needs
from gateway.doors.tabs import Tab
from gateway.requests import history, procedures, submitting
from gateway.requests.store import Mode

USUAL_PERIOD = timedelta(days=365)

blueprint = Blueprint("requests", __name__, url_prefix="/me/requests")
TABS = [Tab(20, "/me/requests/", lambda: _("Requests"))]


@blueprint.get("/")
@needs(Permission.SIGNED_IN)
def own() -> str:
    with context.reading() as (tx, actor):
        found = history.of_account(tx, actor.require_account().id)
    return render_template("requests/requests.html", requests=found)


@blueprint.get("/new")
@needs(Permission.SIGNED_IN)
def form(error: Exception | None = None) -> str:
    viewer, renews = visitor.viewer(), row_number(request.values.get("renews", ""))
    with context.reading() as (tx, actor):
        earlier = history.described(tx, history.own(tx, actor, renews)) if renews else None
        path = request.values.get("path") or (earlier and earlier.granted_path) or "/"
        seen = listing.look_at(tx, viewer, path)
        submitting.require_requestable(tx, viewer, seen, None)
        start = max(tx.today, (earlier and earlier.granted_until) or tx.today)
        return render_template(
            "requests/request_form.html",
            node=seen.node,
            parent=next(reversed(listing.ancestors(tx, viewer, seen.node)), None),
            embargo_until=seen.decision.last_day,
            account=actor.account,
            earlier=earlier,
            today=tx.today,
            suggested_until=min(start + USUAL_PERIOD, tx.today + submitting.LONGEST_PERIOD),
            asks_depositor=procedures.in_force(tx, seen.node.path).mode == Mode.DEPOSITOR,
            error=error,
        )


@blueprint.post("/new")
@needs(Permission.SIGNED_IN)
def submit() -> Response | tuple[str, int]:
    viewer = visitor.viewer()
    try:
        new = forms.checked(
            submitting.NewRequest, request.form, purpose=request.form.get("purpose", "")
        )
        with context.writing() as (tx, actor):
            made = submitting.submit(tx, actor, viewer, new)
    except FORM_ERRORS as error:
        return form(error), status_of(error)
    flash(_("Your request has been sent. We will write to you when there is news."))
    return context.see_other(f"/me/requests/{made.id}")


@blueprint.get("/<int:request_id>")
@needs(Permission.SIGNED_IN)
def show(request_id: int, error: Exception | None = None) -> str:
    with context.reading() as (tx, actor):
        found = history.described(tx, history.own(tx, actor, request_id))
    return render_template("requests/request.html", item=found, error=error)


@blueprint.post("/<int:request_id>/answer")
@needs(Permission.SIGNED_IN)
def answer(request_id: int) -> Response | tuple[str, int]:
    try:
        with context.writing() as (tx, actor):
            submitting.answer(tx, actor, request_id, request.form.get("text", ""))
    except FORM_ERRORS as error:
        return show(request_id, error), status_of(error)
    flash(_("Your answer has been sent."))
    return context.see_other(f"/me/requests/{request_id}")


@blueprint.post("/<int:request_id>/withdraw")
@needs(Permission.SIGNED_IN)
def withdraw(request_id: int) -> Response:
    with context.writing() as (tx, actor):
        submitting.withdraw(tx, actor, request_id)
    flash(_("You have withdrawn your request."))
    return context.see_other(f"/me/requests/{request_id}")
