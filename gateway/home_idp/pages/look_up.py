"""Agreeing to be listed, a manager's look-up at a partner, and the answer to a partner's."""

from flask import Blueprint, render_template, request
from werkzeug import Response

from gateway.archive.actors import Actor
from gateway.base.errors import DamlrError
from gateway.base.i18n import _
from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.doors.tabs import Tab
from gateway.home_idp import look_up
from gateway.home_idp.pages import common
from gateway.partners import messages
from gateway.partners.calling import calling_partner
from gateway.partners.store import partners

blueprint = Blueprint("look_up", __name__)


def _has_partners(_actor: Actor) -> bool:
    with context.archive().read() as tx:
        return bool(partners.gateways(tx))


TABS = [Tab(65, "/manage/look-up", lambda: _("Look up"), _has_partners)]


@blueprint.post("/idp/listing")
@needs(Permission.PROOF)
def set_listed() -> Response:
    if signed_in := common.signed_in():
        with context.archive().write() as tx:
            look_up.set_listed(tx, signed_in.found.person, context.says_yes("list", "unlist"))
    return context.see_other("/idp/")


@blueprint.route("/manage/look-up", methods=["GET", "POST"])
@needs(Permission.MANAGER)
def ask() -> tuple[str, int]:
    """By POST, which keeps names out of logs and other sites from using up the limit."""
    form, found, failure = request.form, None, None
    with context.reading() as (tx, actor):
        choices = [(each.id, each.name) for each in partners.gateways(tx).values()]
    if request.method == "POST":
        try:
            partner_id, text = form.get("partner", ""), form.get("text", "")
            found = look_up.ask(context.archive(), actor, partner_id, text)
        except DamlrError as error:
            failure = error
    page = render_template("home_idp/look_up.html", choices=choices, found=found, error=failure)
    return page, failure.status if failure else 200


@blueprint.post(look_up.ROUTE)
@needs(Permission.PROOF, cross_site=True, max_body=4000)
def answer() -> dict[str, object]:
    partner = calling_partner()
    query = messages.parse(look_up.Query, request.get_data(), "the call")
    return look_up.answer(context.archive(), partner, query.text).model_dump()
