from urllib.parse import urlsplit

import pytest

from idp_bridge import bindings, logout, messages, names
from idp_bridge.assertion import NameId
from idp_bridge.errors import Problem, SamlError
from idp_bridge.home.logout import Finished, Participant, SingleLogout
from idp_bridge.metadata.model import Endpoint

A, B = "https://a.example", "https://b.example"
AT_A, AT_B = Participant(A, "_at-a", True), Participant(B, "_at-b", True)


@pytest.fixture
def sessions():
    return {(A, "_at-a"): [AT_A, AT_B]}


@pytest.fixture
def single(world, sessions):
    return SingleLogout(world.idp, world.find, world, world.now, lambda *key: sessions.pop(key, []))


def carried(url):
    return bindings.read_redirect(urlsplit(url).query.encode())


def request_from(world, issuer, signer):
    here = world.idp.endpoint("saml2/logout")
    request = messages.logout_request(
        issuer, here, world.now, name_id=NameId("_at-a"), session_index=None
    )
    key = world.keys.get(signer)
    return carried(bindings.redirect_url(here, request, relay_state="back", key=key))


def response_to(world, onward, name, partial=False):
    here = world.idp.endpoint("saml2/logout")
    received = bindings.read_post(onward.fields) if onward.fields else carried(onward.url)
    request_id = received.verify([world.idp.key.certificate_der]).get("ID")
    response = messages.logout_response(
        f"https://{name}.example", here, world.now, in_response_to=request_id, partial=partial
    )
    return carried(bindings.redirect_url(here, response, key=world.keys[name]))


def outcome(world, onward, provider=A):
    sender = logout.Sender(world.idp.entity_id, [world.idp.key.certificate_der])
    received = carried(onward.url)
    assert received.relay_state == "back"
    return logout.read_response(received, sender, destination=f"{provider}/logout", now=world.now)


@pytest.mark.parametrize("partial", [False, True])
def test_one_providers_request_goes_round_the_others_and_back(world, single, sessions, partial):
    onward = single.receive(request_from(world, A, "a"))
    assert sessions == {}
    assert onward.url.startswith(f"{B}/logout?")
    onward = single.receive(response_to(world, onward, "b", partial))
    assert outcome(world, onward).is_complete != partial


@pytest.mark.parametrize(
    ("signer", "problem"), [(None, Problem.UNSIGNED), ("b", Problem.BAD_SIGNATURE)]
)
def test_a_request_that_is_not_authentic_ends_nothing(world, single, sessions, signer, problem):
    with pytest.raises(SamlError) as raised:
        single.receive(request_from(world, A, signer))
    assert (raised.value.problem, len(sessions)) == (problem, 1)


def test_a_provider_cannot_end_anothers_session(world, single, sessions):
    assert not outcome(world, single.receive(request_from(world, B, "b")), B).is_complete
    assert len(sessions) == 1


def test_a_request_is_used_once(world, single):
    request = request_from(world, A, "a")
    single.receive(request)
    with pytest.raises(SamlError, match="used before"):
        single.receive(request)


def test_only_the_provider_that_was_asked_can_answer(world, single):
    world.change("b", role={"logout_services": (Endpoint(names.BINDING_POST, f"{B}/logout"),)})
    onward = single.begin([AT_B])
    with pytest.raises(SamlError, match="not issued to"):
        single.receive(response_to(world, onward, "a"))
    assert single.receive(response_to(world, onward, "b")) == Finished(is_partial=False)


def test_a_provider_that_cannot_be_told_makes_the_logout_partial(world, single):
    assert single.begin([Participant(A, "_old", is_saml2=False)]) == Finished(is_partial=True)
    plain = Endpoint(names.BINDING_REDIRECT, "http://b.example/logout")
    world.change("b", role={"logout_services": (plain,)})
    assert single.begin([AT_B]) == Finished(is_partial=True)
