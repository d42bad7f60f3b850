import pytest

from tests.gateway.moving_in.old_site import OldSite


@pytest.fixture
def old(tmp_path):
    return OldSite(tmp_path / "old")
