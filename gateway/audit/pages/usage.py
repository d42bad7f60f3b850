"""Usage, as a chart and as CSV."""

import codecs
from math import ceil
from typing import NamedTuple

from flask import Blueprint, render_template, request
from werkzeug import Response

from gateway.audit import ingesting, usage
from gateway.base.i18n import _
from gateway.doors import context, forms
from gateway.doors.permissions import Permission, needs
from gateway.doors.tabs import Tab

blueprint = Blueprint("usage", __name__, url_prefix="/manage")
TABS = [Tab(50, "/manage/usage", lambda: _("Usage"))]


class Bar(NamedTuple):
    """`left` and `height` are fractions of the chart."""

    label: str
    uses: int
    left: float
    height: float
    is_labelled: bool


@blueprint.get("/usage")
@needs(Permission.MANAGER)
def chart() -> str:
    period = forms.checked(usage.Period, request.args)
    ingesting.ingest(context.archive())
    with context.reading() as (tx, actor):
        summary = usage.summary(tx, actor, period)
    series = summary.series
    top, step = 2 * ceil(max(1, *series.values()) / 2), ceil(len(series) / 6)
    bars = [
        Bar(label, uses, index / len(series), uses / top, index % step == 0)
        for index, (label, uses) in enumerate(series.items())
    ]
    return render_template("audit/usage.html", period=period, summary=summary, bars=bars, top=top)


@blueprint.get("/usage.csv")
@needs(Permission.MANAGER)
def table() -> Response:
    period = forms.checked(usage.Period, request.args)
    ingesting.ingest(context.archive())
    with context.reading() as (tx, actor):
        text = usage.as_csv(usage.uses(tx, actor, period))
    # Without the mark, Excel reads UTF-8 as the local code page.
    return forms.download(codecs.BOM_UTF8 + text.encode(), "text/csv", "usage.csv")
