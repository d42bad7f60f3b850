"""Accounts and administrators."""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field

from gateway.accounts import managing as accounts
from gateway.accounts.managing import AccountDetails
from gateway.audit import ingesting
from gateway.base.inputs import Day, Input
from gateway.doors import context
from gateway.doors.api import Page, Paging, operation, page_of, slice_of
from gateway.doors.permissions import Permission
from gateway.managing import account_search
from gateway.personal import export_and_erasure
from gateway.rights import roles
from gateway.rights.store import rights

UserId = Annotated[str, Field(min_length=1, max_length=500, examples=["INL_LA:anna"])]


class AccountSearch(Paging):
    q: str = Field("", max_length=400, description="Part of a userID, name or address")


class Suspension(Input):
    note: str = ""


class EndDate(Input):
    until: Day | None


@dataclass(frozen=True)
class Erased:
    warnings: list[str]


@operation("GET", "/accounts", Permission.ADMINISTRATOR)
def list_accounts(query: AccountSearch) -> Page[AccountDetails]:
    """Accounts, the oldest first."""
    with context.reading() as (tx, actor):
        found = account_search.search(context.archive(), tx, actor, query.q, query.number or 0)
        return page_of(found, query, lambda each: each.id)


@operation("GET", "/accounts/<user>", Permission.ADMINISTRATOR)
def get_account(user: UserId) -> AccountDetails:
    """One account, by its userID or an alias."""
    with context.archive().read() as tx:
        return account_search.named(tx, accounts.details(tx, accounts.find(tx, user)))


@operation("GET", "/accounts/<user>/export", Permission.ADMINISTRATOR)
def export_account(user: UserId) -> dict[str, Any]:
    """All that is held about somebody."""
    ingesting.ingest(context.archive())
    with context.archive().read() as tx:
        return export_and_erasure.export(tx, accounts.find(tx, user))


@operation("PUT", "/accounts/<user>/suspension", Permission.ADMINISTRATOR)
def suspend_account(user: UserId, body: Suspension) -> None:
    """Stop an account from the next request on."""
    with context.writing() as (tx, actor):
        accounts.suspend(tx, actor, user, body.note)


@operation("DELETE", "/accounts/<user>/suspension", Permission.ADMINISTRATOR)
def resume_account(user: UserId) -> None:
    """Lift a suspension."""
    with context.writing() as (tx, actor):
        accounts.resume(tx, actor, user)


@operation("PUT", "/accounts/<user>/end", Permission.ADMINISTRATOR)
def set_account_end(user: UserId, body: EndDate) -> None:
    """Set or remove an account's last day."""
    with context.writing() as (tx, actor):
        accounts.set_end_date(tx, actor, user, body.until)


@operation("DELETE", "/accounts/<user>", Permission.ADMINISTRATOR)
def erase_account(user: UserId) -> Erased:
    """Erase somebody's personal data. This cannot be undone."""
    ingesting.ingest(context.archive())
    with context.writing() as (tx, actor):
        return Erased(export_and_erasure.erase(tx, actor, user))


@operation("GET", "/administrators", Permission.ADMINISTRATOR)
def list_administrators(query: Paging) -> Page[str]:
    """The administrators' userIDs."""
    with context.archive().read() as tx:
        return slice_of(rights.administrator_ids(tx), query)


@operation("PUT", "/administrators/<user>", Permission.ADMINISTRATOR)
def add_administrator(user: UserId) -> None:
    """Make somebody an administrator."""
    with context.writing() as (tx, actor):
        roles.set_administrator(tx, actor, user, True)


@operation("DELETE", "/administrators/<user>", Permission.ADMINISTRATOR)
def remove_administrator(user: UserId) -> None:
    """Take the role away."""
    with context.writing() as (tx, actor):
        roles.set_administrator(tx, actor, user, False)
