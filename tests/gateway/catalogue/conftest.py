from contextlib import closing

import pytest

from tests.gateway.importing.deposits import COAST, bring
from tests.site import Site


@pytest.fixture(scope="module")
def shared_site(tmp_path_factory):
    """With the coastal corpus at /c, for tests that change nothing."""
    with closing(Site(tmp_path_factory.mktemp("coast"))) as site:
        bring(site, COAST)
        yield site
