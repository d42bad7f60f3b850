"""Accounts, for administrators."""

from itertools import islice
from urllib.parse import quote

from flask import Blueprint, flash, render_template, request
from pydantic_core import to_json
from werkzeug import Response

from gateway.access.listing import Viewer
from gateway.accounts import managing as accounts
from gateway.archive.actors import Actor
from gateway.audit import ingesting
from gateway.base.errors import InputError
from gateway.base.i18n import _
from gateway.database import Transaction
from gateway.doors import context, forms
from gateway.doors.error_pages import FORM_ERRORS, status_of
from gateway.doors.permissions import Permission, needs
from gateway.doors.tabs import Tab, for_administrators
from gateway.managing import account_search
from gateway.personal import export_and_erasure, own_access
from gateway.rights import roles
from gateway.rights.powers import actor_for
from gateway.rights.subjects import subject_of

PAGE_SIZE = 100

blueprint = Blueprint("accounts", __name__, url_prefix="/manage/accounts")
TABS = [Tab(70, "/manage/accounts/", lambda: _("Accounts"), for_administrators)]


@blueprint.get("/")
@needs(Permission.ADMINISTRATOR)
def listing() -> str:
    wanted, after = request.args.get("q", ""), context.number_field("after") or 0
    with context.reading() as (tx, actor):
        matching = account_search.search(context.archive(), tx, actor, wanted, after)
        found = list(islice(matching, PAGE_SIZE + 1))
    return render_template(
        "managing/accounts.html",
        accounts=found[:PAGE_SIZE],
        has_more=len(found) > PAGE_SIZE,
        wanted=wanted,
    )


@blueprint.get("/<user>")
@needs(Permission.ADMINISTRATOR)
def show(user: str, error: Exception | None = None) -> str:
    start = context.number_field("start") or 0
    with context.reading() as (tx, _actor):
        account = accounts.find(tx, user)
        return render_template(
            "managing/account.html",
            account=account_search.named(tx, accounts.details(tx, account)),
            role=actor_for(tx, account.id),
            grants=own_access.some_grants(tx, Viewer(subject_of(tx, account)), start),
            accepted=own_access.accepted_by(tx, account),
            error=error,
        )


@blueprint.get("/<user>/export")
@needs(Permission.ADMINISTRATOR)
def export(user: str) -> Response:
    ingesting.ingest(context.archive())
    with context.reading() as (tx, _actor):
        account = accounts.find(tx, user)
        held = export_and_erasure.export(tx, account)
    return forms.download(to_json(held, indent=2), "application/json", f"account-{account.id}.json")


@blueprint.post("/<user>")
@needs(Permission.ADMINISTRATOR)
def change(user: str) -> Response | tuple[str, int]:
    ingesting.ingest(context.archive())
    try:
        with context.writing() as (tx, actor):
            account = accounts.find(tx, user)
            warnings = _act(tx, actor, account.user_id)
    except FORM_ERRORS as error:
        return show(user, error), status_of(error)
    flash(_("Saved."))
    context.flash_warnings(warnings)
    erased = request.form["action"] == "erase"
    return context.see_other("/manage/accounts/" + ("" if erased else quote(account.user_id)))


def _act(tx: Transaction, actor: Actor, user_id: str) -> list[str]:
    match action := request.form.get("action"):
        case "suspend":
            accounts.suspend(tx, actor, user_id, request.form.get("note", ""))
        case "resume":
            accounts.resume(tx, actor, user_id)
        case "end":
            accounts.set_end_date(tx, actor, user_id, context.date_field("until"))
        case "promote" | "demote":
            roles.set_administrator(tx, actor, user_id, action == "promote")
        case "erase":
            if request.form.get("confirmation", "").strip().lower() != user_id.lower():
                raise InputError(_("Nothing was erased: the userID that you typed is not theirs."))
            return export_and_erasure.erase(tx, actor, user_id)
        case _:
            raise InputError("action: there is no such action")
    return []
