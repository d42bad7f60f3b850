import itertools
from contextlib import ExitStack, closing

import pytest
from hypothesis import HealthCheck, settings

from tests import databases
from tests.site import Site

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_sessionfinish():
    databases.servers.close()


@pytest.fixture
def make_site(tmp_path):
    numbers = itertools.count()
    with ExitStack() as stack:
        yield lambda *args, **options: stack.enter_context(
            closing(Site(tmp_path / f"site{next(numbers)}", *args, **options))
        )


@pytest.fixture
def site(make_site):
    return make_site()


@pytest.fixture
def corpus(site):
    """A site with `tests.site.SAMPLE` at /corpus, all of it restricted."""
    site.deposit()
    return site
