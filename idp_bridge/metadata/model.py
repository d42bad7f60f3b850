"""What metadata says about a party. Certificates are DER bytes."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from idp_bridge import names
from idp_bridge.names import HIDE_FROM_DISCOVERY, Profile
from idp_bridge.urls import is_secure_url


@dataclass(frozen=True)
class Endpoint:
    binding: str
    location: str
    response_location: str | None = None
    index: int | None = None
    is_default: bool | None = None


def with_binding(endpoints: Iterable[Endpoint], binding: str) -> list[Endpoint]:
    """The endpoints of one binding, the default first."""
    rank = {True: 0, None: 1, False: 2}
    return sorted((e for e in endpoints if e.binding == binding), key=lambda e: rank[e.is_default])


@dataclass(frozen=True)
class Scope:
    value: str
    is_regexp: bool = False


@dataclass(frozen=True)
class Contact:
    kind: str
    email: str
    given_name: str = ""
    surname: str = ""


@dataclass(frozen=True)
class IdpRole:
    signing_certificates: tuple[bytes, ...] = ()
    sso_services: tuple[Endpoint, ...] = ()
    artifact_services: tuple[Endpoint, ...] = ()
    logout_services: tuple[Endpoint, ...] = ()
    # These two come from the entity's attribute authority, which may have keys of its own.
    attribute_services: tuple[Endpoint, ...] = ()
    attribute_certificates: tuple[bytes, ...] = ()
    scopes: tuple[Scope, ...] = ()
    wants_signed_requests: bool = False
    error_url: str | None = None

    @property
    def profiles(self) -> tuple[Profile, ...]:
        """The ways in which this IdP can be used, best first."""
        return tuple(
            profile
            for profile in Profile
            if self.sign_in_service(profile)
            and (not profile.uses_artifact or self.resolvers(profile))
        )

    def sign_in_service(self, profile: Profile) -> Endpoint | None:
        saml2 = (names.BINDING_REDIRECT, names.BINDING_POST)
        for binding in saml2 if profile.is_saml2 else (names.BINDING_SAML1_REQUEST,):
            for endpoint in with_binding(self.sso_services, binding):
                if is_secure_url(endpoint.location):
                    return endpoint
        return None

    def resolvers(self, profile: Profile) -> list[Endpoint]:
        binding = names.BINDING_SOAP if profile.is_saml2 else names.BINDING_SAML1_SOAP
        return with_binding(self.artifact_services, binding)


@dataclass(frozen=True)
class SpRole:
    signing_certificates: tuple[bytes, ...] = ()
    encryption_certificates: tuple[bytes, ...] = ()
    encryption_methods: tuple[str, ...] = ()
    assertion_consumers: tuple[Endpoint, ...] = ()
    logout_services: tuple[Endpoint, ...] = ()
    signs_requests: bool = False


@dataclass(frozen=True)
class Entity:
    entity_id: str
    names: dict[str, str] = field(default_factory=dict)  # by language
    keywords: tuple[str, ...] = ()
    contacts: tuple[Contact, ...] = ()
    categories: tuple[str, ...] = ()
    valid_until: datetime | None = None  # the earliest of its own and its ancestors'
    idp: IdpRole | None = None
    sp: SpRole | None = None
    cache_duration: timedelta | None = None  # the shortest of its own and its ancestors'

    @property
    def name(self) -> str:
        return self.names.get("en") or next(iter(self.names.values()), self.entity_id)

    @property
    def is_hidden(self) -> bool:
        return HIDE_FROM_DISCOVERY in self.categories

    @property
    def help_email(self) -> str | None:
        """Whom this party's users should ask."""
        for kind in ("support", "technical", "administrative"):
            for contact in self.contacts:
                if contact.kind == kind:
                    return contact.email
        return None
