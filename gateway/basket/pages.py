"""/me/basket, and the calls by which a partner's basket or application reads here."""

from flask import Blueprint, flash, render_template, request
from werkzeug import Response

from gateway.access import visitor
from gateway.access.downloads import hand_to_front
from gateway.archive.actors import Actor
from gateway.base.errors import ConflictError, InputError, NotFoundError, UnavailableError
from gateway.base.filenames import disposition
from gateway.base.i18n import _, ngettext
from gateway.basket import items, overview, search_results
from gateway.basket.gathering import MAX_RESOURCES, Basket
from gateway.basket.overview import PAGE, RETURN
from gateway.basket.zipping import Packer
from gateway.catalogue.pages.search import query_in
from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.doors.tabs import Tab
from gateway.oauth import partner_tokens
from gateway.partners import messages
from gateway.partners.calling import calling_partner
from gateway.partners.calls import PartnerRefusedError
from gateway.partners.store import partners
from gateway.partners.store.partners import Partner

blueprint = Blueprint("basket", __name__)
TABS = [Tab(30, PAGE, lambda: _("Basket"))]


class IncompleteError(ConflictError):
    reason = "incomplete"

    def __init__(self, detail: str) -> None:
        super().__init__(detail)
        self.next = context.archive().settings.link(PAGE)


@blueprint.get(PAGE)
@needs(Permission.SIGNED_IN)
def show(error: object = None) -> str:
    basket = _basket()
    gathered = basket.gather()
    sections = overview.sections(basket, gathered)
    return render_template(
        "basket/basket.html", gathered=gathered, sections=sections, error=error, most=MAX_RESOURCES
    )


@blueprint.get(f"{PAGE}/add")
@needs(Permission.SIGNED_IN)
def offer() -> str:
    """A partner's page links here. It only asks: a link alone must not widen a token's scope."""
    return render_template("basket/offer.html")


@blueprint.post(f"{PAGE}/add")
@needs(Permission.SIGNED_IN)
def add() -> Response | tuple[str, int]:
    text, archive_id = request.form.get("item", ""), request.form.get("archive")
    try:
        items.add(context.archive(), visitor.caller(), text, archive_id)
    except (InputError, ConflictError, PartnerRefusedError, UnavailableError) as error:
        return show(error), error.status
    flash(_("It is in your basket."))
    return context.see_other(context.local_url(request.form.get("next"), PAGE))


@blueprint.post(f"{PAGE}/add-results")
@needs(Permission.SIGNED_IN)
def add_results() -> Response:
    back, query = context.local_url(request.form.get("next"), PAGE), query_in(request.form)
    try:
        done = search_results.add_all(context.archive(), visitor.caller(), visitor.viewer(), query)
    except ConflictError as error:
        flash(str(error), "bad")
        return context.see_other(back)
    added = ngettext(
        "%(num)s item was added to your basket.",
        "%(num)s items were added to your basket.",
        done.added,
    )
    flash(added % {"num": done.added})
    if done.at_partners:
        flash(_("Results at other archives were left out. Add those from their pages."), "warning")
    return context.see_other(back)


@blueprint.post(f"{PAGE}/empty")
@blueprint.post(f"{PAGE}/<int:item_id>/remove")
@needs(Permission.SIGNED_IN)
def remove(item_id: int | None = None) -> Response:
    caller = visitor.caller()
    with context.archive().write() as tx:
        items.remove(tx, caller, item_id)
    return context.see_other(PAGE)


@blueprint.get(f"{PAGE}.zip")
@needs(Permission.SIGNED_IN, applications=True)
def download() -> Response:
    """Files are left out only if the caller has seen which (`stamp`) or allows it (`partial`)."""
    basket, stamp = _basket(), request.args.get("stamp")
    gathered = basket.gather()
    if not gathered.is_whole:
        raise IncompleteError(_("A ZIP holds up to %(most)s files.") % {"most": MAX_RESOURCES})
    if stamp is not None and stamp != gathered.stamp:
        raise IncompleteError(_("What is ready has changed. Look at your basket again."))
    if not gathered.ready:
        raise IncompleteError(_("Nothing in the basket is ready."))
    if gathered.left_out and stamp is None and request.args.get("partial") != "true":
        detail = _("Not everything is ready: %(number)s would be left out. Add ?partial=true.")
        raise IncompleteError(detail % {"number": len(gathered.left_out)})
    headers = {
        "Content-Disposition": disposition("attachment", "basket.zip"),
        "X-Accel-Buffering": "no",
    }
    packer = Packer(visitor.site().gate, basket, gathered)
    hand_to_front(packer.permit)
    return Response(packer.chunks(), headers=headers, mimetype="application/zip")


@blueprint.get(RETURN)
@needs(Permission.PUBLIC)
def back_to_partner() -> Response:
    """A page and not a redirect, since browsers do not let our forms redirect to another site."""
    with context.archive().read() as tx:
        partner = partners.by_id(tx, request.args.get("partner", "")[:6].replace("\0", ""))
    if partner is None or partner.key is None:
        raise NotFoundError(_("That is not a partner of this archive."))
    url = partner.url + PAGE
    page = render_template("basket/return.html", partner=partner, url=url)
    return Response(page, headers={"Refresh": f"0; url={url}"}, mimetype="text/html")


@blueprint.post(partner_tokens.ROUTE)
@needs(Permission.PROOF, cross_site=True, max_body=4_000_000)
def issue_token() -> dict[str, object]:
    partner = calling_partner()
    wanted = messages.parse(partner_tokens.TokenRequest, request.get_data(), "the call")
    with context.archive().write() as tx:
        return partner_tokens.issue(tx, partner, wanted).model_dump()


@blueprint.post(partner_tokens.END_ROUTE)
@needs(Permission.PROOF, cross_site=True)
def end_tokens() -> Response:
    partner = calling_partner()
    ended = messages.parse(partner_tokens.EndRequest, request.get_data(), "the call")
    with context.archive().write() as tx:
        partner_tokens.end_for_partner(tx, partner, ended)
    return Response(status=204)


@blueprint.app_template_global()
def home_archive(actor: Actor) -> Partner | None:
    """The partner that the visitor's userID belongs to, where their basket is likely to be."""
    with context.archive().read() as tx:
        partner = partners.by_id(tx, actor.name.partition(":")[0])
    return partner if partner and partner.key else None


def _basket() -> Basket:
    return Basket(context.archive(), visitor.caller(), context.client_address())
