"""Every form that changes rights posts here: first for a preview, then to save."""

from typing import Any

from flask import Blueprint, flash, render_template, request
from pydantic import TypeAdapter, ValidationError
from werkzeug import Response

from gateway.base.errors import InputError
from gateway.base.i18n import _
from gateway.base.inputs import faults_of
from gateway.base.textfiles import decode
from gateway.doors import context, forms
from gateway.doors.error_pages import FORM_ERRORS, status_of
from gateway.doors.permissions import Permission, needs
from gateway.managing import changes
from gateway.managing.changes import Change
from gateway.previews.affected_people import ReaderKind
from gateway.rights.member_lists import MAX_BYTES

MOST_SHOWN = 200

blueprint = Blueprint("changes", __name__, url_prefix="/manage")

_CHANGE: TypeAdapter[Change] = TypeAdapter(Change)
_OF_THE_PAGE = ("confirm", "back", "encoding")
_CLEARABLE = ("title", "description")


@blueprint.post("/changes")
@needs(Permission.MANAGER, max_body=MAX_BYTES)
def change() -> Response | tuple[str, int]:
    back, is_confirmed = (
        context.local_url(request.form.get("back"), "/manage/"),
        "confirm" in request.form,
    )
    with context.reading() as (_tx, actor):
        pass
    try:
        fields = _fields()
        wanted = _parsed(fields)
        result = changes.carry_out(
            context.archive(), actor, [wanted], dry_run=not is_confirmed, strict=True
        )
    except FORM_ERRORS as error:
        return render_template("managing/refused.html", error=error, back=back), status_of(error)
    if is_confirmed:
        flash(_("Saved."))
        context.flash_warnings(result.warnings)
        return context.see_other(back)
    effects = sorted(
        result.effects or (), key=lambda each: (each.kind is ReaderKind.PERSON, not each.loses)
    )
    exact = [each for each in effects if not each.at_most]
    page = render_template(
        "managing/preview.html",
        change=wanted,
        result=result,
        affected=[each for each in exact if each.gains or each.loses],
        unaffected=[each for each in exact if not (each.gains or each.loses)],
        bounds=[each for each in effects if each.at_most],
        of_note=lambda lines: [each for each in lines if each.gains or each.loses],
        most=MOST_SHOWN,
        fields=fields,
        back=back,
    )
    return page, 200


def _fields() -> dict[str, str]:
    """The form's fields, with an uploaded file as its text."""
    fields = forms.filled_in(request.form)
    fields |= {name: "" for name in _CLEARABLE if name in request.form and name not in fields}
    if "paths" in fields:
        fields["paths"] = "\n".join(request.form.getlist("paths"))
    elif fields.get("change") == "release":
        raise InputError(_("Tick at least one file."))
    if upload := request.files.get("file"):
        source = (upload.filename or "")[:200]
        text = decode(upload.read(), source, fields.get("encoding"))
        fields |= {"source": source, "text": text}
    return {name: value for name, value in fields.items() if name not in _OF_THE_PAGE}


def _parsed(fields: dict[str, str]) -> Change:
    values: dict[str, Any] = dict(fields)
    for name in values.keys() & {"members", "paths"}:
        values[name] = [line for line in values[name].splitlines() if line.strip()]
    try:
        return _CHANGE.validate_python(values)
    except ValidationError as error:
        kind = f"{values.get('change')}."
        raise InputError("; ".join(f.removeprefix(kind) for f in faults_of(error))) from None
