"""What is held."""

from gateway.doors import context
from gateway.doors.api import Page, PagedAt, operation, page_of
from gateway.doors.permissions import Permission
from gateway.holds import releasing
from gateway.holds.releasing import Held


@operation("GET", "/held", Permission.MANAGER)
def list_held(query: PagedAt) -> Page[Held]:
    """What is held in your collections, and why. The change `release` lifts a hold."""
    with context.reading() as (tx, actor):
        found = releasing.listed(tx, actor, query.path, query.after)
        return page_of(found, query, lambda each: each.path)
