import pytest

from idp_bridge.names import Profile
from tests.gateway.signin.federation import OpenIdPair, Pair, publishing, with_key
from tests.idp_bridge.scripted import scripted_idp
from tests.idp_bridge.scripted_openid import scripted_provider


@pytest.fixture
def site(make_site):
    return with_key(make_site())


@pytest.fixture
def idp():
    with scripted_idp() as running:
        yield running


@pytest.fixture
def pair(site, idp):
    pair = Pair(site, idp)
    pair.trust()
    return pair


@pytest.fixture(params=Profile)
def each_profile(request, site, idp):
    pair = Pair(site, idp)
    pair.trust("--profile", request.param.value)
    return pair


@pytest.fixture
def browser(site):
    with site.browser() as opened:
        yield opened


@pytest.fixture
def publisher(tmp_path):
    with publishing(tmp_path) as running:
        yield running


@pytest.fixture
def openid(site):
    with scripted_provider() as provider:
        pair = OpenIdPair(site, provider)
        pair.trust()
        yield pair
