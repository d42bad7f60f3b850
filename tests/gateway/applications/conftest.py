import pytest

from tests.oauth import App


@pytest.fixture
def app(corpus):
    """A confidential client, at an archive where ada may read /corpus."""
    corpus.person("ada")
    corpus.damlr("grant", "/corpus", "U:ada", "R")
    return App(corpus)
