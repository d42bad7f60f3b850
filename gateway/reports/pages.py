"""Who used a manager's collections, and the choice of a monthly digest."""

from itertools import islice

from flask import Blueprint, flash, render_template, request
from werkzeug import Response

from gateway.audit import ingesting, usage
from gateway.base.i18n import _
from gateway.doors import context, forms
from gateway.doors.permissions import Permission, needs
from gateway.reports import digests, naming, readers

PAGE_SIZE = 50

blueprint = Blueprint("reports", __name__, url_prefix="/manage/usage")


@blueprint.get("/readers")
@needs(Permission.MANAGER)
def who_used() -> str:
    period, after = forms.checked(usage.Period, request.args), context.number_field("after") or 0
    ingesting.ingest(context.archive())
    with context.reading() as (tx, actor):
        names, (since, until) = naming.current(tx), usage.bounds(tx, period)
        named = readers.named_readers(tx, actor, period, after) if names.on else ()
        found = list(islice(named, PAGE_SIZE + 1))
    return render_template(
        "reports/readers.html",
        names=names,
        usual_notice=naming.NOTICE,
        path=period.path,
        since=since,
        until=until,
        readers=found[:PAGE_SIZE],
        has_more=len(found) > PAGE_SIZE,
    )


@blueprint.post("/names")
@needs(Permission.ADMINISTRATOR)
def switch_names() -> Response:
    wanted = forms.checked(naming.Switch, request.form)
    with context.writing() as (tx, actor):
        naming.switch(tx, actor, wanted)
    flash(_("Saved."))
    return context.see_other("/manage/usage/readers")


@blueprint.get("/digest")
@needs(Permission.MANAGER)
def digest() -> str:
    with context.reading() as (tx, actor):
        subscription = digests.subscription_of(tx, actor.require_account())
    return render_template("reports/digest.html", subscription=subscription)


@blueprint.post("/digest")
@needs(Permission.MANAGER)
def switch_digest() -> Response:
    with context.writing() as (tx, actor):
        digests.subscribe(tx, actor, actor.require_account(), context.says_yes("on", "off"))
    flash(_("Saved."))
    return context.see_other("/manage/usage/digest")
