from dataclasses import replace
from datetime import UTC, datetime

import pytest

from idp_bridge import names
from idp_bridge.home.model import HomeIdp, ServiceProvider
from idp_bridge.home.release import Detail
from idp_bridge.keys import KeyPair
from idp_bridge.metadata.model import Endpoint, SpRole
from idp_bridge.names import Profile


class World:
    """An IdP, two service providers and a ledger, on a clock that the test sets."""

    def __init__(self, keys):
        self.now = datetime(2027, 1, 1, 12, tzinfo=UTC)
        self.keys = keys
        self.idp = HomeIdp(
            "https://idp.example/idp/metadata",
            "https://idp.example/idp",
            "Archive of Ünknown <Tongues>",
            "INL_LA",
            keys["idp"],
            scope="inl.example",
            support_email="help@inl.example",
        )
        self.providers = {f"https://{name}.example": self._provider(name) for name in "ab"}
        self.find = self.providers.get
        self.values = {}

    def _provider(self, name):
        url = f"https://{name}.example"
        role = SpRole(
            signing_certificates=(self.keys[name].certificate_der,),
            encryption_certificates=(self.keys[name].certificate_der,),
            assertion_consumers=(
                *(Endpoint(p.binding, f"{url}/{p}", index=i) for i, p in enumerate(Profile)),
                Endpoint(names.BINDING_POST, f"http://{name}.example/plain", index=9),
            ),
            logout_services=(Endpoint(names.BINDING_REDIRECT, f"{url}/logout"),),
        )
        return ServiceProvider(url, name, role, frozenset(Detail), encrypt=False)

    def change(self, name, role=None, **changes):
        provider = self.providers[f"https://{name}.example"]
        role = replace(provider.role, **(role or {}))
        self.providers[provider.entity_id] = replace(provider, role=role, **changes)

    def put(self, key, value, expires_at):
        self.values[key] = (value, expires_at)

    def get(self, key):
        value, expires_at = self.values.get(key, (None, self.now))
        return value if self.now < expires_at else None

    def take(self, key):
        value = self.get(key)
        self.values.pop(key, None)
        return value

    def first_use(self, key, until):
        is_new = self.get(key) is None
        self.put(key, "", until)
        return is_new


@pytest.fixture(scope="session")
def home_keys():
    now = datetime.now(UTC)
    return {name: KeyPair.generate(name, now, bits=2048) for name in ("idp", "a", "b")}


@pytest.fixture
def world(home_keys):
    return World(home_keys)
