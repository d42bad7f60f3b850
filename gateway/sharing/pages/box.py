"""The Share box: first a preview, then sending. Whatever goes wrong, what was typed comes back."""

import secrets
from collections import Counter
from collections.abc import Mapping
from datetime import timedelta
from urllib.parse import quote

from flask import Blueprint, flash, render_template, request
from flask_wtf.csrf import CSRFError
from werkzeug import Response

from gateway.archive import rate_limits
from gateway.base.errors import DamlrError, ThrottledError, UnavailableError
from gateway.base.i18n import _, ngettext
from gateway.doors import context, error_pages, forms
from gateway.doors.error_pages import FORM_ERRORS, status_of
from gateway.doors.permissions import Permission, SignInFirstError, needs
from gateway.sharing import pasting, places, shares
from gateway.sharing.known_people import KnownPeople
from gateway.sharing.places import Place
from gateway.sharing.recipients import FieldError, as_text

DRAFT_LIFETIME = timedelta(hours=2)
MAX_BODY = 12 * pasting.MAX_CHARACTERS  # twice, percent-encoded, and not all of it ASCII

blueprint = Blueprint("share", __name__, url_prefix="/manage/share")

_FIELDS = ("to", "who", "until", "note")


@blueprint.get("")
@needs(Permission.MANAGER)
def form() -> str:
    draft = context.archive().short_lived.get("share-draft", request.args.get("draft", ""))
    typed = draft or {"to": request.args.get("to", "/")}
    return _form(_place(typed["to"]), typed, {}, is_draft=bool(draft))


@blueprint.post("")
@needs(Permission.MANAGER, max_body=MAX_BODY)
def share() -> Response | tuple[str, int]:
    typed, step = _typed(), request.form.get("step", "preview")
    place = _place(typed["to"])
    if step == "change":
        return _form(place, typed, {}), 200
    with context.reading() as (_tx, actor):
        pass
    try:
        # What is sent is what the preview showed, not what the names may stand for by now.
        who = request.form.get("previewed", "") if step == "send" else typed["who"]
        wanted = forms.checked(shares.Share, typed, who=who)
        result = shares.carry_out(context.archive(), actor, wanted, dry_run=step != "send")
    except (*FORM_ERRORS, ThrottledError, UnavailableError) as error:
        return _form(place, typed, faults_by_field(error, _FIELDS[1:])), status_of(error)
    if result.saved:
        flash(_summary(result))
        return context.see_other(page_for_managers(place))
    page = render_template(
        "sharing/preview.html",
        place=place,
        result=result,
        typed=typed,
        previewed=as_text([each.recipient for each in result.outcomes]),
    )
    return page, 200


@blueprint.get("/suggestions")
@needs(Permission.MANAGER)
def suggestions() -> str:
    """The part of the box that changes as one types."""
    with context.reading() as (tx, actor):
        found = KnownPeople(tx, actor).like(request.args.get("q", "")[:200])
    return render_template("sharing/suggestions.html", suggestions=found)


@blueprint.errorhandler(SignInFirstError)
def after_session_ended(error: SignInFirstError) -> Response:
    if draft := _kept_draft():
        return context.see_other(context.with_query("/login", next=draft))
    return error_pages.sign_in_first(error)


@blueprint.errorhandler(CSRFError)
def after_form_expired(error: CSRFError) -> Response:
    draft = _kept_draft()
    return context.see_other(draft) if draft else error_pages.forged_or_stale(error)


def page_for_managers(place: Place) -> str:
    if place.group:
        return "/manage/groups/" + quote(place.group.name)
    return "/manage/tree" + quote(place.node.path)


def faults_by_field(error: Exception, fields: tuple[str, ...]) -> dict[str, list[str]]:
    """What names none of the fields goes to the first."""
    if isinstance(error, FieldError):
        return {error.field: list(error.faults)}
    field, _colon, fault = str(error).partition(": ")
    return {field: [fault]} if field in fields else {fields[0]: [str(error)]}


def _kept_draft() -> str | None:
    """The route of the box, filled in as it was sent. Another site cannot fill it in."""
    archive, typed = context.archive(), _typed()
    is_ours = request.headers.get("Sec-Fetch-Site", "none") in ("same-origin", "none")
    fits = sum(map(len, typed.values())) <= 2 * pasting.MAX_CHARACTERS
    if not (typed["to"] and is_ours and fits and context.wants_html()):
        return None
    key = secrets.token_urlsafe(24)
    try:
        rate_limits.DRAFTS_OF_CLIENT.spend(archive, context.client_key())
        archive.short_lived.put("share-draft", key, typed, DRAFT_LIFETIME)
    except DamlrError:
        return None
    return context.with_query("/manage/share", to=typed["to"][:2000], draft=key)


def _typed() -> dict[str, str]:
    return {name: request.form.get(name, "") for name in _FIELDS}


def _place(text: str) -> Place:
    with context.reading() as (tx, actor):
        return places.managed_place(tx, actor, text)


def _form(
    place: Place, typed: Mapping[str, str], faults: Mapping[str, list[str]], is_draft: bool = False
) -> str:
    return render_template(
        "sharing/share.html",
        place=place,
        typed=typed,
        faults=faults,
        is_draft=is_draft,
        back=page_for_managers(place),
    )


def _summary(result: shares.Shared) -> str:
    counts = Counter(each.result for each in result.outcomes)
    parts = []
    if admitted := counts["admitted"]:
        words = ngettext(
            "Shared with %d person or group.", "Shared with %d people or groups.", admitted
        )
        parts.append(words % admitted)
    if invited := counts["invited"]:
        parts.append(ngettext("%d invitation sent.", "%d invitations sent.", invited) % invited)
    return " ".join(parts) or _("They had this access already.")
