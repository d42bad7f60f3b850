"""Who we are to an IdP: our name, addresses and keys."""

from dataclasses import dataclass

from idp_bridge.keys import KeyPair
from idp_bridge.names import Profile


@dataclass(frozen=True)
class Service:
    """During a rollover a next key is published before it signs, and a last one still decrypts."""

    entity_id: str
    base_url: str  # where /login and /saml/… hang
    signing_key: KeyPair
    next_key: KeyPair | None = None
    previous_key: KeyPair | None = None

    @property
    def published_keys(self) -> tuple[KeyPair, ...]:
        return tuple(filter(None, (self.signing_key, self.next_key)))

    @property
    def decryption_keys(self) -> tuple[KeyPair, ...]:
        return tuple(filter(None, (self.signing_key, self.next_key, self.previous_key)))

    @property
    def login_url(self) -> str:
        return f"{self.base_url}/login"

    @property
    def discovery_url(self) -> str:
        return f"{self.base_url}/saml/discovery"

    @property
    def logout_url(self) -> str:
        return f"{self.base_url}/saml/logout"

    def consumer_url(self, profile: Profile) -> str:
        return f"{self.base_url}/saml/acs/{profile}"
