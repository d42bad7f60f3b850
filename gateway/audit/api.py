"""The audit trail, and usage."""

from pydantic import Field

from gateway.audit import hash_chain, ingesting, searching, usage
from gateway.base.inputs import Input
from gateway.doors import context
from gateway.doors.api import Page, Paging, operation, page_of, slice_of
from gateway.doors.permissions import Permission


class PagedPeriod(Paging, usage.Period):
    pass


@operation("GET", "/usage", Permission.MANAGER)
def list_usage(query: PagedPeriod) -> Page[usage.Use]:
    """The number of readers of each resource on each day."""
    ingesting.ingest(context.archive())
    with context.reading() as (tx, actor):
        return slice_of(usage.uses(tx, actor, query), query)


class TrailSearch(Paging, searching.Search):
    pass


class EarlierHead(Input):
    head: str | None = Field(None, max_length=100)


@operation("GET", "/audit/decisions", Permission.ADMINISTRATOR)
def list_decisions(query: TrailSearch) -> Page[searching.DecisionEntry]:
    """Decisions on resources, the newest first."""
    ingesting.ingest(context.archive())
    with context.reading() as (tx, actor):
        found = searching.decisions_made(tx, actor, query, query.number)
        return page_of(found, query, lambda each: each.number)


@operation("GET", "/audit/changes", Permission.ADMINISTRATOR)
def list_changes(query: TrailSearch) -> Page[searching.ChangeEntry]:
    """Changes, the newest first."""
    with context.reading() as (tx, actor):
        return page_of(searching.changes(tx, actor, query, query.number), query, lambda e: e.number)


@operation("GET", "/audit/verification", Permission.ADMINISTRATOR)
def verify_audit(query: EarlierHead) -> hash_chain.Verification:
    """Check the chain of changes."""
    with context.reading() as (tx, actor):
        return hash_chain.verify(tx, actor, query.head)
