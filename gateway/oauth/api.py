"""What programs need besides the catalogue: details of their token, decisions and signed URLs."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Annotated, Literal

from flask import request
from pydantic import Field

from gateway.access import listing, visitor
from gateway.access.entries import Caller
from gateway.access.signed_urls import PARAMETER
from gateway.accounts.store import accounts
from gateway.applications import authorizations, registry, scopes
from gateway.applications.authorizations import AuthorizationDetails
from gateway.applications.scopes import Power
from gateway.applications.store import Application
from gateway.base import routes
from gateway.base.errors import DamlrError, ForbiddenError, InputError, NotFoundError
from gateway.base.inputs import Input, RowId
from gateway.database import Transaction
from gateway.doors import context
from gateway.doors.api import operation
from gateway.doors.permissions import Permission, SignInFirstError
from gateway.oauth import batch_decisions
from gateway.oauth.batch_decisions import ItemDecision
from gateway.oauth.item_lookup import nodes_named
from gateway.rights.subjects import subject_named
from policies import ANONYMOUS, Question
from policies.decision import WEB_SERVICE
from policies.names import parse_name, parse_user_id
from policies.principals import parse_address

Reference = Annotated[
    str, Field(max_length=2000, description="A path, or a handle", examples=["/"])
]


class UnknownServiceError(DamlrError):
    status = 401
    reason = "invalid-client"


@dataclass(frozen=True)
class TokenInfo:
    archive: str
    user_id: str
    name: str
    application: str | None
    scope: str | None
    expires_at: datetime


class DecisionRequest(Input):
    items: list[Reference] = Field(max_length=batch_decisions.MAX_ITEMS)
    right: Literal["R", "W", "X"] = "R"
    service: str = Field(WEB_SERVICE, max_length=100)
    user: str | None = Field(None, max_length=500, description="For registered services only")
    address: str | None = Field(None, max_length=100, description="For registered services only")


@dataclass(frozen=True)
class ItemDecisions:
    decisions: list[ItemDecision]


class LinkRequest(Input):
    item: Reference
    seconds: int = Field(900, ge=1, le=3600)


@dataclass(frozen=True)
class Link:
    url: str
    expires_at: datetime


@operation("GET", "/token", Permission.SIGNED_IN, applications=True)
def describe_token() -> TokenInfo:
    """Whom the token stands for, and how far it goes."""
    caller = visitor.caller()
    if caller.account is None or caller.credential is None:
        raise SignInFirstError("sign in first")
    return TokenInfo(
        context.archive().settings.id,
        caller.account.user_id,
        caller.account.name,
        caller.application,
        caller.delegation.scope if caller.delegation else None,
        caller.credential.expires_at,
    )


@operation("POST", "/decisions", Permission.DECISION, max_body=8_000_000, cross_site=True)
def decide_many(body: DecisionRequest) -> ItemDecisions:
    """Decide up to 10,000 paths or handles, in the order given.

    With a bearer token, the answers are for its user. A registered service sends its client ID and
    secret by HTTP Basic, and names the `user` and their `address`; with no `user`, nobody has
    signed in. Cookies count for nothing here.
    """
    site, service = visitor.site(), parse_name(body.service, "service")
    caller = site.gate.identify(site.reader.secrets(context.headers())[0], None)
    with site.archive.read() as tx:
        if application := _calling_service(tx):
            caller = _named_caller(tx, application, body.user)
            within = scopes.tops(scopes.stored(application.scope), Power.DECIDE)
            address = parse_address(body.address) if body.address else None
        elif body.user is not None or body.address is not None:
            raise ForbiddenError("only a registered service may name a user or an address")
        elif caller.account is None:
            raise UnknownServiceError("send a bearer token, or a service's client ID and secret")
        else:
            within, address = frozenset("/"), context.client_address()
        question = Question(tx.today, body.right, address, service, tx.now)
        return ItemDecisions(
            batch_decisions.decide_all(tx, site.gate, caller, question, body.items, within)
        )


@operation("POST", "/links", Permission.SIGNED_IN, applications=True)
def make_link(body: LinkRequest) -> Link:
    """A signed URL for one resource, for a player that sends no headers.

    Each use is decided afresh, and the URL ends no later than the token that made it.
    """
    site, credential, viewer = visitor.site(), visitor.caller().credential, visitor.viewer()
    if credential is None:
        raise SignInFirstError("sign in first")
    viewer = viewer._replace(subject=viewer.subject._replace(links=()))  # the URL carries none
    with site.archive.read() as tx:
        rows = [row for row in nodes_named(tx, [body.item]) if row]
        seen = next(listing.visible(tx, viewer, [rows]), None)
    if seen is None:
        raise NotFoundError(f"there is nothing at {body.item}")
    if not seen.node.is_resource:
        raise InputError(f"{seen.node.path} is a collection, not a resource")
    if not seen.decision.allowed:
        raise batch_decisions.RefusedError(tx, seen.node, seen.decision)
    until = min(tx.now + timedelta(seconds=body.seconds), credential.expires_at)
    signature = site.gate.links.sign(credential.digest, seen.node.path, until)
    url = tx.settings.link(f"{routes.bytes_of(seen.node.path)}?{PARAMETER}={signature}")
    return Link(url, until.replace(microsecond=0))


@operation("GET", "/me/applications", Permission.SIGNED_IN)
def list_authorizations() -> list[AuthorizationDetails]:
    """The applications that can act for you."""
    with context.reading() as (tx, actor):
        return authorizations.given_by(tx, actor.require_account())


@operation("DELETE", "/me/applications/<int:number>", Permission.SIGNED_IN)
def revoke_authorization(number: RowId) -> None:
    """End an application's tokens."""
    with context.writing() as (tx, actor):
        authorizations.revoke(tx, actor, number)


def _calling_service(tx: Transaction) -> Application | None:
    given = request.authorization
    if given is None or given.type != "basic":
        return None
    application = registry.find(tx, given.username or "")
    if application is None or not registry.has_secret(application, given.password or ""):
        raise UnknownServiceError("the client ID or its secret is wrong")
    if not scopes.tops(scopes.stored(application.scope), Power.DECIDE):
        raise ForbiddenError(f"{application.id} is not registered with a decide: scope")
    return application


def _named_caller(tx: Transaction, service: Application, user: str | None) -> Caller:
    if user is None:
        return Caller(ANONYMOUS, application=service.id)
    user_id = parse_user_id(user, tx.settings.id)
    account = accounts.by_user_id(tx, user_id)
    return Caller(subject_named(tx, user_id), account, application=service.id)
