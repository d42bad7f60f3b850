"""Token exchange (RFC 8693): an application gives us its token, and gets one for a partner."""

import re
from datetime import timedelta
from typing import Any

from authlib.oauth2 import OAuth2Error
from authlib.oauth2.rfc6749 import (
    BaseGrant,
    InvalidRequestError,
    InvalidScopeError,
    TokenEndpointMixin,
)

from gateway.access.entries import Caller
from gateway.accounts.sessions_and_tokens import digest_of, is_live
from gateway.accounts.store import accounts, baskets, credentials
from gateway.accounts.store.credentials import CredentialKind
from gateway.applications import scopes
from gateway.applications import store as applications
from gateway.applications.scopes import Power, Scope
from gateway.applications.store import Delegation, Exchange
from gateway.archive.actors import Actor, is_blocked, record
from gateway.base.errors import UnavailableError
from gateway.database import Transaction
from gateway.oauth import partner_tokens
from gateway.oauth.base import AUTH_METHODS, Token
from gateway.oauth.contents import MAX_ITEMS
from gateway.oauth.refresh_tokens import narrowed
from gateway.partners.calls import PartnerRefusedError
from gateway.partners.store import partners
from gateway.partners.store.partners import Partner
from gateway.rights.subjects import subject_of

GRANT_TYPE = "urn:ietf:params:oauth:grant-type:token-exchange"
ACCESS_TOKEN_TYPE = "urn:ietf:params:oauth:token-type:access_token"  # noqa: S105

_UNQUOTABLE = re.compile(r"[^ !#-\[\]-~]")


class InvalidTargetError(OAuth2Error):
    error = "invalid_target"


class PartnerDownError(OAuth2Error):
    error = "temporarily_unavailable"
    status_code = 503


class ExchangeGrant(BaseGrant, TokenEndpointMixin):
    GRANT_TYPE = GRANT_TYPE
    TOKEN_ENDPOINT_AUTH_METHODS = AUTH_METHODS

    def validate_token_request(self) -> None:
        self.request.client = self.authenticate_token_endpoint_client()
        form = self.request.form
        types = {
            form.get("subject_token_type"),
            form.get("requested_token_type", ACCESS_TOKEN_TYPE),
        }
        if "subject_token" not in form or types != {ACCESS_TOKEN_TYPE} or "actor_token" in form:
            raise InvalidRequestError("Send one access token as 'subject_token', with its type.")
        if "audience" not in form and "resource" not in form:
            raise InvalidRequestError("Name the partner in 'audience' or 'resource'.")

    def create_token_response(self) -> tuple[int, Token, Any]:
        archive = self.server.archive
        with archive.read() as tx:
            (caller, delegation), partner = self._subject(tx), self._target(tx)
            scope, items = self._asked(tx, delegation, partner)
            given = delegation.authorization
            earlier = {"partner_id": partner.id, "authorization_id": given.id, "outdated": True}
            wanted = partner_tokens.request_for(
                caller, items, bool(applications.find_exchanges(tx, **earlier))
            )
        try:
            issued = partner_tokens.obtain(archive, partner, wanted)
        except PartnerRefusedError as error:
            raise InvalidTargetError(_UNQUOTABLE.sub("?", str(error))) from None
        except UnavailableError:
            raise PartnerDownError(f"{partner.id} does not answer.") from None
        with archive.write() as tx:
            # Check again: the token or the basket may have changed while the partner answered.
            if not set(items) <= set(self._asked(tx, self._subject(tx)[1], partner)[1]):
                raise PartnerDownError("The basket has just changed. Try again.")
            ends = tx.now + timedelta(seconds=issued.expires_in)
            noted = Exchange(partner.id, wanted.reference, given.account_id, given.id, False, ends)
            applications.save_exchange(tx, noted)
            actor = Actor(wanted.user_ids[0], application=given.application)
            record(tx, actor, "token-exchanged", partner=partner.id, scope=scope)
        token = issued.model_dump() | {
            "token_type": "Bearer",
            "issued_token_type": ACCESS_TOKEN_TYPE,
            "scope": scope,
            "resource": partner.url,
        }
        return 200, token, self.TOKEN_RESPONSE_HEADER

    def _subject(self, tx: Transaction) -> tuple[Caller, Delegation]:
        held = credentials.by_digest(tx, digest_of(self.request.form["subject_token"]))
        if held and held.kind == CredentialKind.APPLICATION and is_live(held, tx.settings, tx.now):
            delegation = applications.delegation_of(tx, held.id)
            account, owner = (
                accounts.by_id(tx, held.account_id),
                delegation.authorization.application,
            )
            if owner == self.client.get_client_id() and not is_blocked(tx, account):
                return Caller(subject_of(tx, account), account, held, owner, delegation), delegation
        raise InvalidRequestError("The 'subject_token' is not a live access token of this client.")

    def _target(self, tx: Transaction) -> Partner:
        form = self.request.form
        for partner in partners.gateways(tx).values():
            named = form.get("audience", partner.id).upper(), form.get("resource", partner.url)
            if (named[0], named[1].removesuffix("/")) == (partner.id, partner.url):
                return partner
        raise InvalidTargetError("That is not a partner of this archive.")

    def _asked(self, tx: Transaction, held: Delegation, partner: Partner) -> tuple[str, list[str]]:
        """The scope at the partner, and the paths and handles that it comes to."""
        own, at_partner = scopes.stored(held.scope), list[Scope]()
        if Scope(Power.BASKET) in own:
            at_partner.append(Scope(Power.BASKET))
        if Scope(Power.PARTNERS) in own:
            at_partner.append(Scope(Power.READ))
        scope = narrowed(scopes.join(at_partner), self.request.payload.scope)
        if not scope:
            raise InvalidScopeError(description="The token has neither 'basket' nor 'partners'.")
        asked = scopes.stored(scope)
        items = sorted(scopes.tops(asked, Power.READ))
        if Scope(Power.BASKET) in asked and items != ["/"]:
            collected = baskets.items_of(tx, held.authorization.account_id)
            items += [each.reference for each in collected if each.partner_id == partner.id]
        if not items:
            raise InvalidTargetError(f"The basket holds nothing from {partner.id}.")
        return scope, items[:MAX_ITEMS]
