from contextlib import ExitStack

import pytest

from tests.partners import answering, befriend


@pytest.fixture
def start(make_site):
    with ExitStack() as stack:
        yield lambda *args, **options: stack.enter_context(answering(make_site(*args, **options)))


@pytest.fixture
def origin(start):
    """MPI_LA, with the sample at /corpus; `storage` is the folder of its files."""
    site = start("MPI_LA", prefix="1839")
    site.storage = site.deposit()
    return site


@pytest.fixture
def partner(start, origin):
    """INL_LA, to which /corpus is on offer."""
    site = start("INL_LA", prefix="10032")
    befriend(origin, site)
    origin.damlr("partner", "offer", "INL_LA", "/corpus")
    return site


@pytest.fixture
def copy(partner):
    partner.damlr("replicate", "MPI_LA", "/corpus")
    return partner
