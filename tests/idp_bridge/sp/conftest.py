import pytest

from idp_bridge.names import Profile
from tests.idp_bridge.scripted import scripted_idp
from tests.idp_bridge.sp.journey import Journey


@pytest.fixture
def idp():
    with scripted_idp() as running:
        yield running


@pytest.fixture(params=Profile)
def journey(request, idp):
    return Journey(idp, request.param)


@pytest.fixture(params=[Profile.SAML2_POST, Profile.SAML2_ARTIFACT])
def saml2(request, idp):
    return Journey(idp, request.param)


@pytest.fixture(params=[Profile.SAML1_POST, Profile.SAML1_ARTIFACT])
def saml1(request, idp):
    return Journey(idp, request.param)
