"""Tokens between partners: we ask for one for our user, or issue one for a partner's user.

Such a token only reads, and the archive that issues it applies its own rights and agreements.
"""

import logging
from collections.abc import Sequence
from typing import Annotated

from pydantic import BaseModel, Field, ValidationError

from gateway.access import listing
from gateway.access.entries import Caller
from gateway.access.listing import Viewer
from gateway.accounts.store import accounts
from gateway.applications import authorizations, scopes, store
from gateway.applications.authorizations import ACCESS_LIFETIME
from gateway.applications.scopes import Power, Scope
from gateway.applications.store import Application, Authorization
from gateway.archive import Archive
from gateway.archive.actors import SYSTEM, Account, is_blocked
from gateway.base.errors import ConflictError, ForbiddenError, UnavailableError
from gateway.copies.partnerships import speaks_for
from gateway.database import Transaction
from gateway.oauth.contents import MAX_ITEMS
from gateway.oauth.item_lookup import nodes_named
from gateway.partners.calls import PartnerClient, PartnerRefusedError
from gateway.partners.store import partners
from gateway.partners.store.partners import Partner
from gateway.rights.subjects import subject_of
from policies.names import parse_user_id

log = logging.getLogger(__name__)

ROUTE, END_ROUTE = "/partner/tokens", "/partner/tokens/end"
MAX_ALIASES = 50
REPLY_SECONDS = 10

Word = Annotated[str, Field(pattern=r"^[A-Za-z0-9._-]{1,100}$")]


class EndRequest(BaseModel):
    reference: Word


class TokenRequest(EndRequest):
    """`reference` names the consent at the asking archive. `replace` ends its earlier tokens."""

    user_ids: list[Annotated[str, Field(max_length=500)]] = Field(max_length=MAX_ALIASES)
    application: Word
    name: str = Field(pattern=r"^[^\x00-\x1f]{1,100}$")
    items: list[Annotated[str, Field(max_length=2000)]] = Field(max_length=MAX_ITEMS)
    replace: bool = False


class IssuedToken(BaseModel):
    access_token: str = Field(pattern=r"^[A-Za-z0-9._~-]{20,500}$")
    expires_in: int = Field(ge=1, le=int(ACCESS_LIFETIME.total_seconds()))


def request_for(caller: Caller, items: Sequence[str], replace: bool = False) -> TokenRequest:
    """With no application, it is the user's own basket page that asks."""
    account, person, credential = caller.account, caller.subject.person, caller.credential
    if account is None or person is None or credential is None:
        raise ForbiddenError("sign in first")
    given = caller.delegation.authorization if caller.delegation else None
    if given and given.partner_id:
        raise ForbiddenError("a token from an exchange goes no further")
    user_ids = list(dict.fromkeys([account.user_id, *person.user_ids]))
    kind, source = ("a", given) if given else ("c", credential)
    return TokenRequest(
        reference=f"{kind}{source.id}-{int(source.created_at.timestamp())}",
        user_ids=user_ids[:MAX_ALIASES],
        application=given.application if given else "basket",
        name=given.name if given else "Basket",
        items=list(items),
        replace=replace,
    )


def obtain(archive: Archive, partner: Partner, wanted: TokenRequest) -> IssuedToken:
    with PartnerClient(archive, partner, REPLY_SECONDS) as client:
        answer = client.call("POST", ROUTE, body=wanted.model_dump())
    try:
        return IssuedToken.model_validate_json(answer)
    except ValidationError:
        raise PartnerRefusedError(f"{partner.url} answered with no usable token") from None


def issue(tx: Transaction, partner: Partner, wanted: TokenRequest) -> IssuedToken:
    account = _account_vouched_for(tx, partner, wanted.user_ids)
    rows = [*filter(None, nodes_named(tx, wanted.items))]
    known = {
        seen.node.path for seen in listing.visible(tx, Viewer(subject_of(tx, account)), [rows])
    }
    scope = scopes.join(Scope(Power.READ, path) for path in sorted(known))
    key = {"partner_id": partner.id, "reference": wanted.reference}
    store.remove_if_expired(tx, **key)
    given = store.find_authorization(tx, **key)
    if given is None:
        application = Application(
            f"{partner.id}:{wanted.application}", wanted.name, "", [], False, None
        )
        given = authorizations.begin(tx, account, application, scope, **key)
    if given.barred or given.account_id != account.id:
        raise ForbiddenError(f"the user has revoked this application at {tx.settings.id}")
    if wanted.replace:
        store.remove_tokens(tx, given.id)
    token = authorizations.new_access_token()
    authorizations.keep_access_token(tx, given, token, scope)
    store.update_authorization(tx, given.id, scope=scope)
    return IssuedToken(access_token=token, expires_in=int(ACCESS_LIFETIME.total_seconds()))


def end_for_partner(tx: Transaction, partner: Partner, ended: EndRequest) -> None:
    key = {"partner_id": partner.id, "reference": ended.reference, "barred": False}
    if given := store.find_authorization(tx, **key):
        store.remove_authorization(tx, given.id)


def end_outdated_tokens(archive: Archive) -> None:
    """The job: end our users' outdated tokens at partners, and untrusted partners' tokens here."""
    with archive.read() as tx:
        known = partners.gateways(tx)
        live = store.find_exchanges(tx)
        owners = accounts.by_ids(tx, {each.account_id for each in live})
        due = [each for each in live if each.outdated or is_blocked(tx, owners[each.account_id])]
        orphans = [each for each in store.from_partners(tx) if _is_orphan(tx, each, known)]
    for orphan in orphans:
        with archive.write() as tx:
            authorizations.end(tx, SYSTEM, orphan, "partner-no-longer-trusted")
    for exchange in due:
        if partner := known.get(exchange.partner_id):
            try:
                with PartnerClient(archive, partner, REPLY_SECONDS) as client:
                    client.call("POST", END_ROUTE, body={"reference": exchange.reference})
            except (UnavailableError, PartnerRefusedError) as error:
                log.warning("tokens at %s are still to be ended: %s", partner.id, error)
                del known[partner.id]
                continue
            with archive.write() as tx:
                store.remove_exchange(tx, exchange)


def _is_orphan(tx: Transaction, given: Authorization, known: dict[str, Partner]) -> bool:
    partner = known.get(given.partner_id or "")
    names = accounts.identifiers_of(tx, [given.account_id])
    return partner is None or not any(speaks_for(tx, partner, each.user_id) for each in names)


def _account_vouched_for(tx: Transaction, partner: Partner, given: Sequence[str]) -> Account:
    """Only the userIDs are used: a partner cannot add an alias or assert an attribute."""
    user_ids = [parse_user_id(each, partner.id) for each in given]
    vouched = [each for each in user_ids if speaks_for(tx, partner, each)]
    if not vouched:
        raise ForbiddenError(
            f"{tx.settings.id} does not let {partner.id} speak for this user's federation ID"
        )
    owners = {each.account_id for each in accounts.find_identifiers(tx, vouched)}
    if len(owners) > 1:
        raise ConflictError(
            f"the user has two accounts at {tx.settings.id}, and must sign in there"
        )
    return accounts.by_id(tx, owners.pop()) if owners else accounts.create(tx, vouched[0])
