"""What belongs to the caller."""

from typing import Any

from pydantic import Field

from gateway.access import visitor
from gateway.accounts import managing as accounts
from gateway.accounts import sessions_and_tokens
from gateway.accounts.managing import AccountDetails
from gateway.accounts.sessions_and_tokens import Token
from gateway.audit import ingesting
from gateway.base.inputs import Input, RowId, TreePath
from gateway.doors import context
from gateway.doors.api import Page, Paging, operation, slice_of
from gateway.doors.permissions import Permission
from gateway.personal import export_and_erasure, own_access
from gateway.personal.own_access import Accepted, Grant
from gateway.rights import agreements
from gateway.rights.agreements import AgreementVersion


class Before(Input):
    path: TreePath | None = Field(None, description="By default, all that you were granted")


class Acceptance(Input):
    texts: list[str] = Field(max_length=100)


@operation("GET", "/me", Permission.SIGNED_IN)
def get_own_account() -> AccountDetails:
    """Your userID and attributes."""
    with context.reading() as (tx, actor):
        return accounts.details(tx, actor.require_account())


@operation("GET", "/me/grants", Permission.SIGNED_IN)
def list_own_grants(query: Paging) -> Page[Grant]:
    """Your grants, with their end dates."""
    viewer = visitor.viewer()
    with context.archive().read() as tx:
        grants, onward = own_access.some_grants(tx, viewer, query.number or 0, query.limit)
    return Page(grants, None if onward is None else str(onward))


@operation("GET", "/me/export", Permission.SIGNED_IN)
def export_own_data() -> dict[str, Any]:
    """All that is held about you."""
    ingesting.ingest(context.archive())
    with context.reading() as (tx, actor):
        return export_and_erasure.export(tx, actor.require_account())


@operation("GET", "/me/outstanding-texts", Permission.SIGNED_IN)
def list_outstanding_texts(query: Before) -> list[AgreementVersion]:
    """The texts that you have yet to accept."""
    viewer = visitor.viewer()
    with context.archive().read() as tx:
        return own_access.outstanding_agreements(tx, viewer, [query.path] if query.path else [])


@operation("GET", "/me/acceptances", Permission.SIGNED_IN)
def list_acceptances(query: Paging) -> Page[Accepted]:
    """The texts that you have accepted, word for word."""
    with context.reading() as (tx, actor):
        return slice_of(own_access.accepted_by(tx, actor.require_account()), query)


@operation("POST", "/me/acceptances", Permission.SIGNED_IN)
def accept_texts(body: Acceptance) -> None:
    """Accept texts, each as NAME:SHA256 from `outstanding-texts`."""
    with context.writing() as (tx, actor):
        agreements.accept(tx, actor, " ".join(body.texts))


@operation("GET", "/me/tokens", Permission.SIGNED_IN)
def list_own_tokens(query: Paging) -> Page[Token]:
    """Your personal tokens."""
    with context.reading() as (tx, actor):
        return slice_of(sessions_and_tokens.tokens_of(tx, actor.require_account()), query)


@operation("DELETE", "/me/tokens/<int:token_id>", Permission.SIGNED_IN)
def revoke_own_token(token_id: RowId) -> None:
    """Revoke a personal token."""
    with context.writing() as (tx, actor):
        sessions_and_tokens.revoke_token(tx, actor, actor.require_account(), token_id)
