from contextlib import ExitStack

import pytest

from tests.partners import answering, befriend, handle_of


@pytest.fixture
def home(corpus):
    """INL_LA, where ada may read /corpus/songs, and has it in her basket."""
    corpus.person("ada")
    corpus.damlr("grant", "/corpus/songs", "U:ada", "R")
    corpus.ada = corpus.script("ada")
    corpus.add = lambda item, **more: corpus.ada.post(
        "/api/v1/basket/items", json={"item": item, **more}
    )
    assert corpus.add("/corpus/songs").status_code == 201
    return corpus


@pytest.fixture
def abroad(home, make_site):
    """MPI_LA, where she may read /tapes. Her basket at home has /tapes/one.wav."""
    site = make_site("MPI_LA", prefix="2196")
    site.deposit({"one.wav": b"one" * 100, "two.wav": b"two"}, "/tapes")
    site.person("INL_LA:ada")
    site.damlr("grant", "/tapes", "U:INL_LA:ada", "R")
    with ExitStack() as stack:
        befriend(*(stack.enter_context(answering(each)) for each in (home, site)))
        assert home.add(handle_of(site, "/tapes/one.wav")).status_code == 201
        yield site
