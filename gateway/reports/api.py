"""Who used a collection, and the monthly digest."""

from gateway.audit import ingesting, usage
from gateway.base.inputs import Input
from gateway.doors import context
from gateway.doors.api import Page, Paging, operation, page_of
from gateway.doors.permissions import Permission
from gateway.reports import digests, naming, readers


class ReadersQuery(Paging, usage.Period):
    pass


class DigestSwitch(Input):
    on: bool


@operation("GET", "/usage/readers", Permission.MANAGER)
def list_named_readers(query: ReadersQuery) -> Page[readers.NamedReader]:
    """Who used your collections, and why. Only where the archive shows names."""
    ingesting.ingest(context.archive())
    with context.reading() as (tx, actor):
        found = readers.named_readers(tx, actor, query, query.number or 0)
        return page_of(found, query, lambda each: each.id)


@operation("GET", "/usage/names", Permission.MANAGER)
def get_naming() -> naming.Naming:
    """Whether managers see their readers' names."""
    with context.archive().read() as tx:
        return naming.current(tx)


@operation("PUT", "/usage/names", Permission.ADMINISTRATOR)
def set_naming(body: naming.Switch) -> naming.Naming:
    """Turn names on or off. On makes everybody accept the access agreement again."""
    with context.writing() as (tx, actor):
        return naming.switch(tx, actor, body)


@operation("GET", "/usage/digest", Permission.MANAGER)
def get_digest() -> digests.Subscription:
    """Whether you get the monthly digest."""
    with context.reading() as (tx, actor):
        return digests.subscription_of(tx, actor.require_account())


@operation("PUT", "/usage/digest", Permission.MANAGER)
def set_digest(body: DigestSwitch) -> digests.Subscription:
    """Start or stop your monthly digest."""
    with context.writing() as (tx, actor):
        return digests.subscribe(tx, actor, actor.require_account(), body.on)
