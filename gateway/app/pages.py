"""The status page, which shows administrators what `damlr doctor` says."""

from datetime import datetime, timedelta

from flask import Blueprint, render_template
from pydantic import TypeAdapter

from gateway.app.doctor import examine
from gateway.base.findings import Finding, Severity
from gateway.base.i18n import _
from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.doors.tabs import Tab, for_administrators

PAGE = "/manage/status"
TABS = [Tab(95, PAGE, lambda: _("Status"), for_administrators)]
KEPT = timedelta(minutes=1)  # the checks call other servers

_REPORT = TypeAdapter(tuple[datetime, list[Finding]])

blueprint = Blueprint("status", __name__)


@blueprint.get(PAGE)
@needs(Permission.ADMINISTRATOR)
def status() -> str:
    archive = context.archive()
    if kept := archive.short_lived.get("status", ""):
        at, findings = _REPORT.validate_python(kept)
    else:
        at, findings = report = archive.clock(), list(examine(archive))
        archive.short_lived.put("status", "", _REPORT.dump_python(report, mode="json"), KEPT)
    findings.sort(key=lambda each: -list(Severity).index(each.verdict))
    return render_template("app/status.html", at=at, findings=findings)
