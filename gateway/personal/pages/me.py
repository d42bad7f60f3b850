"""A user's own access, tokens and data."""

from flask import Blueprint, flash, render_template, request
from pydantic_core import to_json
from werkzeug import Response

from gateway.access import visitor
from gateway.accounts import sessions_and_tokens
from gateway.archive import rate_limits
from gateway.audit import ingesting
from gateway.base.i18n import _
from gateway.doors import context, forms
from gateway.doors.permissions import Permission, needs
from gateway.doors.tabs import Tab
from gateway.personal import export_and_erasure, own_access
from gateway.requests import history

blueprint = Blueprint("me", __name__, url_prefix="/me")
TABS = [Tab(10, "/me/", lambda: _("My access")), Tab(40, "/me/tokens", lambda: _("Tokens"))]


@blueprint.get("/")
@needs(Permission.SIGNED_IN)
def access() -> str:
    viewer = visitor.viewer()
    with context.reading() as (tx, actor):
        account = actor.require_account()
        return render_template(
            "personal/access.html",
            account=account,
            grants=own_access.some_grants(tx, viewer, context.number_field("start") or 0),
            requests=history.of_account(tx, account.id),
            accepted=own_access.accepted_by(tx, account),
            outstanding=own_access.has_outstanding(tx, viewer),
        )


@blueprint.get("/export")
@needs(Permission.SIGNED_IN)
def export() -> Response:
    ingesting.ingest(context.archive())
    with context.reading() as (tx, actor):
        held = export_and_erasure.export(tx, actor.require_account())
    return forms.download(to_json(held, indent=2), "application/json", "my-data.json")


@blueprint.get("/tokens")
@needs(Permission.SIGNED_IN)
def tokens(secret: str | None = None) -> str:
    with context.reading() as (tx, actor):
        found = sessions_and_tokens.tokens_of(tx, actor.require_account())
    return render_template("personal/tokens.html", tokens=found, secret=secret)


@blueprint.post("/tokens")
@needs(Permission.SIGNED_IN)
def create_token() -> str:
    new = forms.checked(sessions_and_tokens.NewToken, request.form)
    proof = visitor.caller().credential
    rate_limits.PERSONAL_TOKENS_OF_ACCOUNT.spend(context.archive(), str(proof and proof.account_id))
    with context.writing() as (tx, actor):
        secret = sessions_and_tokens.create_own_token(tx, actor, proof, new)
    return tokens(secret)


@blueprint.post("/tokens/<int:token_id>/revoke")
@needs(Permission.SIGNED_IN)
def revoke_token(token_id: int) -> Response:
    with context.writing() as (tx, actor):
        sessions_and_tokens.revoke_token(tx, actor, actor.require_account(), token_id)
    flash(_("The token no longer works."))
    return context.see_other("/me/tokens")
