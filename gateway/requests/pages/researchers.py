"""A researcher's requests."""

import re
from datetime import timedelta

from flask import Blueprint, flash, render_template, request
from werkzeug import Response

from gateway.access import listing, visitor
from gateway.base.i18n import _
from gateway.base.inputs import row_number
from gateway.doors import context, forms
from gateway.doors.error_pages import FORM_ERRORS, status_of
from gateway.doors.permissions import Permission, needs
from gateway.doors.secret_links import SecretPage
from gateway.doors.tabs import Tab
from gateway.requests import co_applicants, history, procedures, questions, submitting
from gateway.requests.store.requests import Mode, Request, State

USUAL_PERIOD = timedelta(days=365)
JOINING = SecretPage("/me/requests/join", "joining_key")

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
            questions=questions.asked_at(tx, seen.node.path),
            answered={each.id: each.answer for each in earlier.answers} if earlier else {},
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
        answers = {
            name.removeprefix("answer-"): text
            for name, text in request.form.items()
            if name.startswith("answer-")
        }
        new = forms.checked(
            submitting.NewRequest,
            request.form,
            purpose=request.form.get("purpose", ""),
            answers=answers,
            co_applicants=_addresses(),
        )
        with context.writing() as (tx, actor):
            made = submitting.submit(tx, actor, viewer, new)
    except FORM_ERRORS as error:
        return form(error), status_of(error)
    return _sent(made)


@blueprint.get("/join/link")
@needs(Permission.PROOF)
def open_link() -> Response:
    return JOINING.open_with(request.args.get("key", ""))


@blueprint.get("/join")
@needs(Permission.SIGNED_IN)
def invitation(error: Exception | None = None) -> str:
    viewer, secret = visitor.viewer(), JOINING.secret()
    with context.reading() as (tx, actor):
        _named, first, terms = co_applicants.offer(tx, actor.require_account(), secret)
        return render_template(
            "requests/join.html",
            node=listing.look_at(tx, viewer, terms.path).node,
            terms=terms,
            item=history.described(tx, first),
            account=actor.account,
            asks_depositor=procedures.in_force(tx, terms.path).mode == Mode.DEPOSITOR,
            secret=secret,
            error=error,
        )


@blueprint.post("/join")
@needs(Permission.SIGNED_IN)
def join() -> Response | tuple[str, int]:
    viewer = visitor.viewer()
    try:
        with context.writing() as (tx, actor):
            made = submitting.join(tx, actor, viewer, JOINING.secret())
    except FORM_ERRORS as error:
        return invitation(error), status_of(error)
    return _sent(made)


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


@blueprint.post("/<int:request_id>/co-applicants")
@needs(Permission.SIGNED_IN)
def name_co_applicants(request_id: int) -> Response | tuple[str, int]:
    try:
        with context.writing() as (tx, actor):
            co_applicants.name(tx, actor, request_id, _addresses())
    except FORM_ERRORS as error:
        return show(request_id, error), status_of(error)
    flash(_("We have mailed them a link with which they can join."))
    return context.see_other(f"/me/requests/{request_id}")


def _addresses() -> list[str]:
    """The co-applicants, typed one on each line or pasted from a mail's To line."""
    typed = request.form.get("co_applicants", "")
    bare = re.sub(r"(^|[,;\n])[^<>@\n]{0,200}<([^<>]{0,400})>", r"\1\2", typed)
    return [each.strip() for each in re.split(r"[,;\n]", bare) if each.strip()]


def _sent(made: Request) -> Response:
    if made.state == State.APPROVED:
        flash(_("Your request is approved."))
    else:
        flash(_("Your request has been sent. We will write to you when there is news."))
    return context.see_other(f"/me/requests/{made.id}")
