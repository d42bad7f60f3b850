import pytest

from tests.databases import shared_postgresql


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request):
    """What `--database` takes, for a new database of each kind."""
    return "sqlite" if request.param == "sqlite" else shared_postgresql().new_database()
