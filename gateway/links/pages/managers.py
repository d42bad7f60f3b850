"""The managers' pages for links, and their section of a node's page."""

from contextlib import suppress
from datetime import date, timedelta
from typing import NamedTuple
from urllib.parse import quote

from flask import Blueprint, flash, render_template, request
from markupsafe import Markup
from werkzeug import Response

from gateway.base.i18n import _
from gateway.doors import context, forms
from gateway.doors.error_pages import FORM_ERRORS, status_of
from gateway.doors.permissions import Permission, needs
from gateway.links import making, qr_codes
from gateway.links.making import LinkDetails
from gateway.previews import link_holders
from gateway.previews.resource_classes import TooLargeError
from gateway.tree import editing as tree
from gateway.tree.store import nodes
from policies.paths import ROOT

SHOWN_AT_NODE = 10
PAGE_SIZE = 200
USUAL_PERIOD = timedelta(days=90)

blueprint = Blueprint("links", __name__, url_prefix="/manage/links")


class Section(NamedTuple):
    links: list[LinkDetails]
    has_more: bool
    forbidden_from: str | None
    today: date
    suggested_until: date


@blueprint.app_template_global()
def links_section(path: str) -> Section:
    """So that the node's page needs nothing but `{% include "links/section.html" %}`."""
    with context.reading() as (tx, actor):
        found = making.around(tx, actor, path)[::-1]
        return Section(
            found[:SHOWN_AT_NODE],
            len(found) > SHOWN_AT_NODE,
            making.forbidden_from(tx, path),
            tx.today,
            tx.today + USUAL_PERIOD,
        )


@blueprint.get("")
@needs(Permission.MANAGER)
def overview(error: Exception | None = None) -> str:
    before = context.number_field("before")
    with context.reading() as (tx, actor):
        node = tree.managed_node(tx, actor, request.values.get("path", ROOT))
        every = {*making.listing(tx, actor, node.path), *making.around(tx, actor, node.path)}
    found = sorted((x for x in every if not before or x.id < before), key=lambda x: -x.id)
    field, _colon, advice = str(error or "").partition(": ")
    return render_template(
        "links/overview.html",
        node=node,
        links=found[:PAGE_SIZE],
        has_more=len(found) > PAGE_SIZE,
        faults={field: advice} if field in ("label", "until", "pin") else {"": error},
    )


@blueprint.post("")
@needs(Permission.MANAGER)
def create() -> str | tuple[str, int]:
    try:
        new = forms.checked(making.NewLink, request.form, label=request.form.get("label", ""))
        with context.writing() as (tx, actor):
            made = making.create(tx, actor, new)
            node = tree.find(tx, made.link.path)
    except FORM_ERRORS as error:
        return overview(error), status_of(error)
    opened = None
    with suppress(TooLargeError), context.archive().read() as tx:
        total, around = nodes.count_resources(tx, node.path), link_holders.links_around
        own = [link for link in around(tx, [node.path]).values() if link.id == made.link.id]
        opened = link_holders.resources_opened(tx, node.path, own).get(made.link.id, 0), total
    code = Markup(qr_codes.as_svg(made.url))  # noqa: S704 - it has nothing but the code's squares
    return render_template("links/made.html", node=node, made=made, code=code, opened=opened)


@blueprint.post("/<int:link_id>/revoke")
@needs(Permission.MANAGER)
def revoke(link_id: int) -> Response:
    with context.writing() as (tx, actor):
        making.revoke(tx, actor, link_id)
    return _back(_("The link no longer works."))


@blueprint.post("/<int:link_id>/resume")
@needs(Permission.MANAGER)
def resume(link_id: int) -> Response:
    with context.writing() as (tx, actor):
        making.resume(tx, actor, link_id)
    return _back(_("The link works again."))


@blueprint.post("/ban")
@needs(Permission.ADMINISTRATOR)
def ban() -> Response:
    is_forbidden = context.says_yes("forbid", "allow")
    with context.writing() as (tx, actor):
        making.set_forbidden(tx, actor, request.form.get("path", ""), is_forbidden)
    return _back(_("Links are forbidden here.") if is_forbidden else _("Links are allowed here."))


def _back(message: str) -> Response:
    flash(message)
    return context.see_other(
        context.local_url("/manage/tree" + quote(request.form.get("path", "/")))
    )
