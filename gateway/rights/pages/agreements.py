"""The pages on which managers write agreements."""

from flask import Blueprint, flash, render_template, request
from werkzeug import Response

from gateway.base.errors import ConflictError
from gateway.base.i18n import _
from gateway.doors import context, forms
from gateway.doors.error_pages import FORM_ERRORS, status_of
from gateway.doors.permissions import Permission, needs
from gateway.doors.tabs import Tab
from gateway.rights import agreements
from gateway.rights.agreements import NewAgreement

blueprint = Blueprint("managed_agreements", __name__, url_prefix="/manage/texts")
TABS = [Tab(40, "/manage/texts/", lambda: _("Agreements"))]


@blueprint.get("/")
@needs(Permission.MANAGER)
def listing() -> str:
    with context.reading() as (tx, actor):
        texts = agreements.visible_to(tx, actor)
    return render_template("rights/agreements.html", texts=texts, manages=actor.manages)


@blueprint.get("/edit")
@needs(Permission.MANAGER)
def edit(error: Exception | None = None) -> str:
    name = request.args.get("name")
    with context.reading() as (tx, actor):
        text = agreements.readable(tx, actor, name) if name else None
        if text:
            actor.require_manager(text.path)
    path = request.args.get("path") or actor.subtrees[0]
    return render_template("rights/agreement.html", text=text, path=path, error=error)


@blueprint.post("/edit")
@needs(Permission.MANAGER, max_body=2_000_000)
def publish() -> Response | tuple[str, int]:
    try:
        new = forms.checked(NewAgreement, request.form)
        with context.writing() as (tx, actor):
            if "name" not in request.args and agreements.exists(tx, new.name):
                raise ConflictError(_("An agreement has that name already. Choose another."))
            text = agreements.publish(tx, actor, new)
    except FORM_ERRORS as error:
        return edit(error), status_of(error)
    flash(
        _("“%(title)s” is at version %(number)s.") % {"title": text.title, "number": text.version}
    )
    return context.see_other("/manage/texts/")
