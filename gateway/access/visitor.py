"""Who is making the present request, for pages and the API."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from flask import g, request

from gateway.access.entries import STRANGER, Caller
from gateway.access.gate import Gate
from gateway.access.listing import Viewer
from gateway.access.request_reader import Ask, RequestReader
from gateway.applications.authorizations import ACCESS_MARK, acting_through
from gateway.archive import Archive
from gateway.archive.actors import Actor
from gateway.database import Transaction
from gateway.doors import context
from gateway.rights.powers import actor_for, without_second_factor
from policies.principals import Address


@dataclass(frozen=True)
class Site:
    """Implements `doors.context.Visitors`, since `doors` may not import the gate."""

    archive: Archive
    gate: Gate
    reader: RequestReader

    def identify(self) -> Callable[[Transaction], Actor]:
        return partial(_actor, caller())

    def bearer(self) -> str | None:
        return self.reader.secrets(context.headers())[0]

    def is_application(self) -> bool:
        return (self.bearer() or "").startswith(ACCESS_MARK)

    def client_address(self) -> Address | None:
        return self.reader.address(context.headers(), request.remote_addr)


def site() -> Site:
    found = context.visitors()
    if not isinstance(found, Site):
        raise TypeError("this application was built without a gate")
    return found


def caller() -> Caller:
    if "caller" not in g:
        g.caller = STRANGER  # for the error page, if the next line raises
        g.caller = site().gate.identify(*site().reader.secrets(context.headers()))
    found: Caller = g.caller
    return found


def viewer() -> Viewer:
    return Viewer(caller().subject, context.client_address())


def ask(door: str, path: str) -> Ask:
    """The present request's question to the gate about a resource."""
    return Ask(door, path, None, *site().reader.sender(context.headers(), request.remote_addr))


def _actor(who: Caller, tx: Transaction) -> Actor:
    actor = actor_for(tx, who.account.id if who.account else None)
    if who.account and not who.subject.second_factor:
        actor = without_second_factor(tx, actor)
    return acting_through(actor, who.delegation) if who.delegation else actor
