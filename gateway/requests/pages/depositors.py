"""The page behind the link in a depositor's mail. Mail scanners open links, so GET only shows."""

from flask import Blueprint, render_template, request

from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.requests import consent, history

blueprint = Blueprint("consent", __name__, url_prefix="/consent")


@blueprint.get("/<secret>")
@needs(Permission.PROOF)
def show(secret: str) -> str:
    with context.archive().read() as tx:
        found = history.described(tx, consent.awaiting(tx, secret))
    return render_template("requests/consent.html", item=found, answered=None)


@blueprint.post("/<secret>")
@needs(Permission.PROOF)
def answer(secret: str) -> str:
    with context.archive().write() as tx:
        consent.awaiting(tx, secret)
        consents = context.says_yes("consent", "decline")
        shown = request.form.getlist("shown", type=int)
        settled = consent.answer(tx, secret, consents, request.form.get("note", ""), shown)
        found = history.described(tx, settled)
    return render_template("requests/consent.html", item=found, answered=request.form["decision"])
