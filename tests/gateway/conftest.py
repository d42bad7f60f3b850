"""Fixtures that the tests of several subjects use."""

from contextlib import ExitStack

import pytest

from tests.catalogue.samples import serving
from tests.databases import shared_postgresql
from tests.oauth import App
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


@pytest.fixture
def managed(corpus):
    """Mona manages /corpus and has appointed Sub at /corpus/stories. Otto manages /other."""
    corpus.deposit({"notes.txt": b"notes"}, "/other")
    for user in ("admin", "mona", "sub", "otto", "anna"):
        corpus.person(user)
    corpus.damlr("manager", "add", "/corpus", "mona")
    corpus.damlr("manager", "add", "/other", "otto")

    def change(actor, kind, status=200, preview=False, **fields):
        url = "/api/v1/changes" + "/preview" * preview
        reply = corpus.script(actor).post(url, json={"changes": [{"change": kind, **fields}]})
        assert reply.status_code == status, reply.text
        return reply.json()

    corpus.change = change
    change("mona", "appoint", path="/corpus/stories", user="sub")
    return corpus


@pytest.fixture
def app(corpus):
    """A confidential client, at an archive where ada may read /corpus."""
    corpus.person("ada")
    corpus.damlr("grant", "/corpus", "U:ada", "R")
    return App(corpus)


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request):
    """What `--database` takes, for a new database of each kind."""
    return "sqlite" if request.param == "sqlite" else shared_postgresql().new_database()


@pytest.fixture
def web():
    """Somebody else's web server."""
    with serving() as server:
        yield server
