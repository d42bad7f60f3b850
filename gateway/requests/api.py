"""Making and deciding requests for access."""

from typing import Literal

from gateway.access import visitor
from gateway.base.inputs import Input, RowId
from gateway.doors import context
from gateway.doors.api import Page, Paging, operation, page_of, slice_of
from gateway.doors.permissions import Permission
from gateway.requests import history, submitting, verdicts
from gateway.requests.history import AccessRequest
from gateway.requests.store import OPEN_STATES, State


class Inbox(Paging):
    state: State | Literal["open", "all"] = "open"


@operation("GET", "/requests", Permission.MANAGER)
def list_requests(query: Inbox) -> Page[AccessRequest]:
    """The requests for your collections, the newest first."""
    states = {"open": OPEN_STATES, "all": None}.get(query.state)
    wanted = [query.state] if isinstance(query.state, State) else states
    with context.reading() as (tx, actor):
        found = history.inbox(tx, actor, wanted, query.number, query.limit + 1)
    return page_of(found, query, lambda each: each.id)


@operation("GET", "/requests/<int:request_id>", Permission.MANAGER)
def get_request(request_id: RowId) -> AccessRequest:
    """One request, with its history."""
    with context.reading() as (tx, actor):
        return history.described(tx, history.managed(tx, actor, request_id))


@operation("POST", "/verdicts", Permission.MANAGER)
def decide_requests(body: verdicts.Verdict) -> verdicts.Decided:
    """Approve, refuse or ask about requests: all of them, or none."""
    with context.writing() as (tx, actor):
        return verdicts.decide(tx, actor, body)


class Answer(Input):
    text: str


@operation("GET", "/me/requests", Permission.SIGNED_IN)
def list_own_requests(query: Paging) -> Page[AccessRequest]:
    """Your requests, the newest first."""
    with context.reading() as (tx, actor):
        return slice_of(history.of_account(tx, actor.require_account().id), query)


@operation("POST", "/me/requests", Permission.SIGNED_IN, status=201)
def submit_request(body: submitting.NewRequest) -> AccessRequest:
    """Ask for access, or for a renewal."""
    viewer = visitor.viewer()
    with context.writing() as (tx, actor):
        return history.described(tx, submitting.submit(tx, actor, viewer, body))


@operation("GET", "/me/requests/<int:request_id>", Permission.SIGNED_IN)
def get_own_request(request_id: RowId) -> AccessRequest:
    """One of your requests."""
    with context.reading() as (tx, actor):
        return history.described(tx, history.own(tx, actor, request_id))


@operation("POST", "/me/requests/<int:request_id>/answer", Permission.SIGNED_IN)
def answer_question(request_id: RowId, body: Answer) -> AccessRequest:
    """Answer a manager's question."""
    with context.writing() as (tx, actor):
        return history.described(tx, submitting.answer(tx, actor, request_id, body.text))


@operation("POST", "/me/requests/<int:request_id>/withdraw", Permission.SIGNED_IN)
def withdraw_request(request_id: RowId) -> AccessRequest:
    """Withdraw a request that is still open."""
    with context.writing() as (tx, actor):
        return history.described(tx, submitting.withdraw(tx, actor, request_id))
