import pytest
from argon2 import PasswordHasher, profiles

from gateway.home_idp import passwords
from tests.gateway.home_idp.visitors import add_account, enable


@pytest.fixture(autouse=True)
def _cheap_hashes(monkeypatch):
    monkeypatch.setattr(passwords, "_hasher", PasswordHasher.from_parameters(profiles.CHEAPEST))


@pytest.fixture
def home(site):
    """A site whose IdP is on, trusts `visitors.PARTNER`, and has the account `ada`."""
    enable(site)
    add_account(site, "ada", "--first-name", "Ada", "--email", "Ada@example.org")
    return site
