"""The home IdP, the service providers that it answers, and the checks on their messages."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Protocol

from idp_bridge import timing, xmldoc
from idp_bridge.errors import Problem, SamlError, quoted
from idp_bridge.home.release import Detail
from idp_bridge.keys import KeyPair
from idp_bridge.metadata.model import SpRole
from idp_bridge.xmldoc import Element

ASSERTION_LIFETIME = timedelta(minutes=5)


@dataclass(frozen=True)
class HomeIdp:
    """`url` is the base of the endpoints. `key` signs; `other_keys` are only published."""

    entity_id: str
    url: str
    name: str
    federation_id: str
    key: KeyPair
    other_keys: tuple[KeyPair, ...] = ()
    scope: str | None = None
    support_email: str | None = None
    offers_second_factor: bool = False

    def endpoint(self, path: str) -> str:
        return f"{self.url}/{path}"


@dataclass(frozen=True)
class ServiceProvider:
    entity_id: str
    name: str
    role: SpRole
    release: frozenset[Detail] = frozenset({Detail.USER_ID})
    allow_sha1: bool = False
    # SAML 2.0 assertions are encrypted if this is set and the metadata has a key for it.
    encrypt: bool = True
    # SAML 1.1 assertions hold no attributes; the provider asks for them on the back channel.
    attribute_query: bool = False


FindProvider = Callable[[str], ServiceProvider | None]


class Ledger(Protocol):
    """Short-lived values that all workers share. One that has expired is absent."""

    def put(self, key: str, value: str, expires_at: datetime) -> None: ...

    def get(self, key: str) -> str | None: ...

    def take(self, key: str) -> str | None:
        """Remove the value. Of several callers, only one gets it."""

    def first_use(self, key: str, until: datetime, /) -> bool:
        """Remember the key until then. False if it was known."""


def trusted(find: FindProvider, entity_id: str) -> ServiceProvider:
    provider = find(entity_id)
    if provider is None:
        raise SamlError(
            Problem.WRONG_ISSUER, f"{quoted(entity_id)} is not a trusted service provider"
        )
    return provider


def check_fresh(message: Element, now: datetime) -> None:
    issued = xmldoc.parse_instant(xmldoc.attribute(message, "IssueInstant"))
    timing.check_fresh(f"the {xmldoc.local_name(message)}", issued, now)


def check_destination(message: Element, expected: str) -> None:
    destination = message.get("Destination", expected)
    if destination != expected:
        raise SamlError(
            Problem.WRONG_RECIPIENT,
            f"the {xmldoc.local_name(message)} is for {quoted(destination)}, not {expected}",
        )
