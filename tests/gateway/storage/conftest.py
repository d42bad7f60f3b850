import pytest

from gateway.storage import storages


@pytest.fixture
def storage(site, tmp_path):
    site.damlr("storage", "add", "main", tmp_path / "deposits")
    return storages.default(site.archive)
