"""Many resources at once: a basket, or any list of paths and handles."""

from dataclasses import dataclass

from pydantic import Field

from gateway.access import visitor
from gateway.base.inputs import Input, RowId
from gateway.basket import items, search_results
from gateway.basket.gathering import Basket
from gateway.basket.items import BasketItem
from gateway.basket.search_results import Added
from gateway.catalogue.api.search import SearchTerms
from gateway.doors import context
from gateway.doors.api import Paging, operation
from gateway.doors.permissions import Permission
from gateway.oauth.api import Reference
from gateway.oauth.contents import MAX_ITEMS, MAX_PAGE, Contents, contents_of


class LongPage(Paging):
    limit: int = Field(MAX_PAGE, ge=1, le=MAX_PAGE)


class ItemList(LongPage):
    items: list[Reference] = Field(max_length=MAX_ITEMS)


class NewItem(Input):
    item: Reference = Field(description="A path, a handle, or a URL here or at a partner")
    archive: str | None = Field(None, max_length=6, description="Whose path it is; by default ours")


@dataclass(frozen=True)
class Items:
    items: list[BasketItem]


@operation("POST", "/resources", Permission.DECISION, max_body=4_000_000, cross_site=True)
def list_resources(body: ItemList) -> Contents:
    """The resources at and below some paths or handles, with sizes, checksums and conditions."""
    viewer = visitor.viewer()
    with context.archive().read() as tx:
        return contents_of(tx, viewer, body.items, body.after, body.limit)


@operation("GET", "/basket", Permission.SIGNED_IN, applications=True)
def list_basket(query: LongPage) -> Contents:
    """Every resource in the basket, at every archive.

    A page comes from one archive, and may be short or empty: go on until `next` is null.
    """
    basket = Basket(context.archive(), visitor.caller(), context.client_address())
    return basket.page(query.after, query.limit)


@operation("GET", "/basket/items", Permission.SIGNED_IN)
def list_basket_items() -> Items:
    """The items as they were added, with collections not expanded."""
    with context.reading() as (tx, actor):
        return Items(items.listed(tx, actor.require_account()))


@operation("POST", "/basket/items", Permission.SIGNED_IN, status=201)
def add_basket_item(body: NewItem) -> BasketItem:
    """Put a resource or a collection in."""
    return items.add(context.archive(), visitor.caller(), body.item, body.archive)


@operation("POST", "/basket/results", Permission.SIGNED_IN)
def add_search_results(body: SearchTerms) -> Added:
    """Put in every resource here that a search finds, or none if they do not all fit."""
    return search_results.add_all(context.archive(), visitor.caller(), visitor.viewer(), body.query)


@operation("DELETE", "/basket/items/<int:number>", Permission.SIGNED_IN)
def remove_basket_item(number: RowId) -> None:
    """Take one item out."""
    caller = visitor.caller()
    with context.archive().write() as tx:
        items.remove(tx, caller, number)
