"""The resources in a basket, with collections expanded, and this user's access to each."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass, field
from hashlib import sha256

from gateway.access.entries import Caller
from gateway.access.listing import Viewer
from gateway.accounts.store import baskets
from gateway.accounts.store.baskets import Item
from gateway.applications import scopes
from gateway.applications.scopes import Power, Scope
from gateway.archive import Archive
from gateway.base.errors import ForbiddenError, InputError, UnavailableError
from gateway.basket.reading_at_partners import PartnerReader
from gateway.oauth.contents import MAX_PAGE, Condition, Contents, Resource, contents_of
from gateway.partners.calls import PartnerRefusedError
from gateway.partners.store import partners
from policies.principals import Address

log = logging.getLogger(__name__)

MAX_RESOURCES = 20_000  # for the page and the ZIP; the API has no limit
UNREACHABLE, REFUSED = "unreachable", "partner-refused"


class NoBasketScopeError(ForbiddenError):
    reason = "out-of-scope"


@dataclass
class Gathered:
    resources: list[Resource] = field(default_factory=list)
    conditions: dict[tuple[str, str], Condition] = field(default_factory=dict)  # by archive, name
    is_whole: bool = True

    @property
    def ready(self) -> list[Resource]:
        return [each for each in self.resources if each.allowed]

    @property
    def left_out(self) -> list[Resource]:
        return [each for each in self.resources if not each.allowed]

    @property
    def stamp(self) -> str:
        """A digest that changes if the ZIP would hold or leave out different files."""
        listed = "\n".join(f"{r.allowed} {r.archive} {r.path or r.item}" for r in self.resources)
        return sha256(listed.encode()).hexdigest()[:32]


class Basket:
    """A user's basket, as it was when the request began."""

    def __init__(self, archive: Archive, caller: Caller, address: Address | None) -> None:
        granted = scopes.stored(caller.delegation.scope) if caller.delegation else None
        if caller.account is None or (granted is not None and Scope(Power.BASKET) not in granted):
            raise NoBasketScopeError("this needs the scope 'basket'")
        self.archive, self.caller, self.address = archive, caller, address
        with archive.read() as tx:
            held = baskets.items_of(tx, caller.account.id)
            self.partners = partners.gateways(tx)
        self.items: dict[str, list[Item]] = {}  # by archive, our own first
        for item in sorted(held, key=lambda item: item.partner_id or ""):
            self.items.setdefault(item.partner_id or archive.settings.id, []).append(item)

    def connect_to(self, archive_id: str) -> PartnerReader:
        if archive_id not in self.partners:
            raise PartnerRefusedError(f"{archive_id} is no longer a partner")
        return PartnerReader(
            self.archive, self.caller, self.partners[archive_id], self._references(archive_id)
        )

    def page(self, after: str = "", limit: int = MAX_PAGE) -> Contents:
        """From one archive, so it may be short or empty when more follow."""
        order = list(self.items)
        if not order:
            return Contents(items=[])
        archive_id, _space, inner = (after or order[0]).partition(" ")
        if archive_id not in order:
            raise InputError("after: pass `next` from the page before, or begin again")
        page = self._page_at(archive_id, inner, limit)
        following = next(iter(order[order.index(archive_id) + 1 :]), None)
        page.next = f"{archive_id} {page.next}" if page.next else following
        return page

    def gather(self) -> Gathered:
        gathered = Gathered()
        for page in self._pages():
            gathered.resources += page.items
            for name, text in page.conditions.items() if page.items else ():
                gathered.conditions[page.items[0].archive, name] = text
            if len(gathered.resources) > MAX_RESOURCES:
                gathered.is_whole = False
                break
        return gathered

    def _pages(self) -> Iterator[Contents]:
        yield (page := self.page())
        while page.next:
            yield (page := self.page(page.next))

    def _references(self, archive_id: str) -> list[str]:
        return [item.reference for item in self.items[archive_id]]

    def _page_at(self, archive_id: str, after: str, limit: int) -> Contents:
        named = self._references(archive_id)
        if archive_id == self.archive.settings.id:
            with self.archive.read() as tx:
                return contents_of(
                    tx, Viewer(self.caller.subject, self.address), named, after, limit
                )
        try:
            with self.connect_to(archive_id) as reader:
                return reader.contents(after, limit)
        except (UnavailableError, PartnerRefusedError) as error:
            log.warning("a basket cannot be read at %s: %s", archive_id, error)
            reason = UNREACHABLE if isinstance(error, UnavailableError) else REFUSED
            return Contents(
                items=[Resource(archive=archive_id, item=n, reason=reason) for n in named]
            )


class OnePath(Basket):
    """A basket that holds just one of our paths. It is stored nowhere, so it needs no account."""

    def __init__(
        self, archive: Archive, caller: Caller, address: Address | None, path: str
    ) -> None:
        self.archive, self.caller, self.address, self._path = archive, caller, address, path
        self.partners, self.items = {}, {archive.settings.id: []}

    def _references(self, archive_id: str) -> list[str]:
        return [self._path]
