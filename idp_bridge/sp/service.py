"""Who we are to an IdP: our name, addresses and keys."""

from dataclasses import dataclass

from idp_bridge.keys import KeyPair
from idp_bridge.names import BINDING_POST, BINDING_REDIRECT, SHIBBOLETH_HANDLER, Profile

SHIBBOLETH_CONSUMERS = {
    Profile.SAML2_POST: "/SAML2/POST",
    Profile.SAML2_ARTIFACT: "/SAML2/Artifact",
    Profile.SAML1_POST: "/SAML/POST",
    Profile.SAML1_ARTIFACT: "/SAML/Artifact",
}
SHIBBOLETH_LOGOUTS = {BINDING_REDIRECT: "/SLO/Redirect", BINDING_POST: "/SLO/POST"}


@dataclass(frozen=True)
class Service:
    """In a key rollover, the next key is published early and the previous one still decrypts."""

    entity_id: str
    base_url: str  # the base of /login and /saml/…
    signing_key: KeyPair
    next_key: KeyPair | None = None
    previous_key: KeyPair | None = None
    shibboleth_origin: str | None = None  # to keep the addresses of a Shibboleth SP there

    @property
    def published_keys(self) -> tuple[KeyPair, ...]:
        return tuple(filter(None, (self.signing_key, self.next_key)))

    @property
    def decryption_keys(self) -> tuple[KeyPair, ...]:
        return tuple(filter(None, (self.signing_key, self.next_key, self.previous_key)))

    @property
    def login_url(self) -> str:
        return self._url("/login", "/Login")

    @property
    def discovery_url(self) -> str:
        return self._url("/saml/discovery", "/Login")

    def logout_url(self, binding: str) -> str:
        return self._url("/saml/logout", SHIBBOLETH_LOGOUTS[binding])

    def consumer_url(self, profile: Profile) -> str:
        return self._url(f"/saml/acs/{profile}", SHIBBOLETH_CONSUMERS[profile])

    def _url(self, ours: str, shibboleths: str) -> str:
        if self.shibboleth_origin:
            return self.shibboleth_origin + SHIBBOLETH_HANDLER + shibboleths
        return self.base_url + ours
