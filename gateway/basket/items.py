"""Adding items to a basket, and removing them. Only its owner may, and never an application."""

from dataclasses import dataclass
from urllib.parse import unquote, urlsplit

from gateway.access import listing
from gateway.access.entries import Caller
from gateway.access.listing import Viewer
from gateway.accounts.store import baskets
from gateway.accounts.store.baskets import Item
from gateway.applications import store as applications
from gateway.archive import Archive
from gateway.archive.actors import Account
from gateway.base import inputs
from gateway.base.errors import ConflictError, ForbiddenError, InputError, NotFoundError
from gateway.base.i18n import _
from gateway.base.routes import route_of
from gateway.basket.reading_at_partners import PartnerReader
from gateway.database import Transaction
from gateway.oauth.contents import MAX_ITEMS
from gateway.oauth.item_lookup import nodes_named, parse_item
from gateway.partners.store import partners
from gateway.partners.store.partners import Partner
from gateway.tree import editing as tree
from handles import Handle
from policies.paths import parse_path


@dataclass(frozen=True)
class BasketItem:
    id: int
    archive: str
    path: str
    handle: str | None  # of a partner's item


def add(archive: Archive, caller: Caller, text: str, archive_id: str | None = None) -> BasketItem:
    """`text` is a path, a handle, or the URL of a page or file here or at a partner."""
    owner = owner_of(caller)
    with archive.read() as tx:
        partner, named = _locate(tx, text.strip(), archive_id)
    values = None if partner is None else _at_partner(archive, caller, partner, named)
    with archive.write() as tx:
        if values is None:
            rows = [*filter(None, nodes_named(tx, [named]))]
            seen = next(listing.visible(tx, Viewer(caller.subject), [rows]), None)
            if seen is None:
                raise _nothing_at(named)
            values = {"node_id": seen.node.id, "path": seen.node.path}
        held = baskets.items_of(tx, owner.id)
        for item in held:
            if (item.partner_id, item.path) == (values.get("partner_id"), values["path"]):
                return _basket_item(tx, item)
        if len(held) >= MAX_ITEMS:
            advice = _("A basket holds %(most)s items. Add their collections instead.")
            raise ConflictError(advice % {"most": MAX_ITEMS})
        baskets.add(tx, owner.id, **values)
        return _basket_item(tx, baskets.items_of(tx, owner.id)[-1])


def remove(tx: Transaction, caller: Caller, item_id: int | None = None) -> None:
    """Remove one item, or all.

    Applications lose access here at once, and at partners in seconds.
    """
    owner = owner_of(caller)
    if not baskets.remove(tx, owner.id, item_id) and item_id is not None:
        raise NotFoundError(_("That is not in your basket."))
    applications.outdate_exchanges(tx, account_id=owner.id)


def listed(tx: Transaction, account: Account) -> list[BasketItem]:
    return [_basket_item(tx, item) for item in baskets.items_of(tx, account.id)]


def _basket_item(tx: Transaction, item: Item) -> BasketItem:
    return BasketItem(item.id, item.partner_id or tx.settings.id, item.path, item.handle)


def owner_of(caller: Caller) -> Account:
    if caller.account is None or caller.application:
        raise ForbiddenError(_("only its owner can change a basket"))
    return caller.account


def _nothing_at(named: str) -> NotFoundError:
    detail = _("Neither this archive nor a partner has anything that you can see at %(item)s.")
    return NotFoundError(detail % {"item": named})


def _locate(tx: Transaction, text: str, archive_id: str | None) -> tuple[Partner | None, str]:
    """A copy that we hold is preferred to its origin."""
    gateways = partners.gateways(tx)
    partner = gateways.get((archive_id or "").upper())
    if archive_id and partner is None and archive_id.upper() != tx.settings.id:
        raise InputError(
            "archive: "
            + _("%(archive_id)s is not a partner of this archive", archive_id=repr(archive_id[:20]))
        )
    for candidate in (None, *gateways.values()):
        base = urlsplit(candidate.url if candidate else tx.settings.link(""))
        if text.startswith(origin := f"{base.scheme}://{base.netloc}/"):
            local = text[len(origin) - 1 :].partition("#")[0].partition("?")[0]
            first, _slash, rest = unquote(route_of(local, base.path))[1:].partition("/")
            if first in ("r", "browse", "hdl"):
                partner, text = candidate, rest if first == "hdl" else f"/{rest}"
                break
    parsed = parse_item(text)
    if parsed is None:
        raise InputError(_("Give a handle, or the address of a page here or at a partner."))
    if isinstance(parsed, Handle) and partner is None and nodes_named(tx, [text]) == [None]:
        holder = partners.by_prefix(tx, parsed.prefix)
        partner = holder if holder and holder.key else None
    return partner, str(parsed)


def _at_partner(
    archive: Archive, caller: Caller, partner: Partner, named: str
) -> dict[str, object]:
    with PartnerReader(archive, caller, partner, [named]) as reader:
        found = reader.describe()
    if found is None:
        raise _nothing_at(named)
    handle = parse_item(found.handle or "")
    return {
        "partner_id": partner.id,
        "path": parse_path(found.path),
        "handle": str(handle) if isinstance(handle, Handle) else None,
        "title": inputs.limited(found.title or "", tree.MAX_TITLE, "title") or None,
    }
