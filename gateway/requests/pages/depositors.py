"""The page behind the link in a depositor's mail. Mail scanners open links, so GET only shows."""

from flask import Blueprint, render_template, request
from werkzeug import Response

from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.doors.secret_links import SecretPage
from gateway.requests import consent, history

PAGE = SecretPage("/consent/", "consent_key")

blueprint = Blueprint("consent", __name__, url_prefix="/consent")


@blueprint.get("/link")
@needs(Permission.PROOF)
def open_link() -> Response:
    return PAGE.open_with(request.args.get("key", ""))


@blueprint.get("/")
@blueprint.get("/<secret>")  # as the first release mailed it
@needs(Permission.PROOF)
def show(secret: str = "") -> str:
    secret = secret or PAGE.secret()
    with context.archive().read() as tx:
        found = history.described(tx, consent.awaiting(tx, secret))
    return render_template("requests/consent.html", item=found, secret=secret, answered=None)


@blueprint.post("/")
@blueprint.post("/<secret>")
@needs(Permission.PROOF)
def answer(secret: str = "") -> str:
    secret = secret or PAGE.secret()
    with context.archive().write() as tx:
        consent.awaiting(tx, secret)
        consents = context.says_yes("consent", "decline")
        shown = request.form.getlist("shown", type=int)
        settled = consent.answer(tx, secret, consents, request.form.get("note", ""), shown)
        found = history.described(tx, settled)
    return render_template("requests/consent.html", item=found, answered=request.form["decision"])
