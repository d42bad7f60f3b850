import pytest

from tests.gateway.holds.looking import TAKES


@pytest.fixture
def archive(site):
    """/corpus is open, but for a closed folder and a withdrawn file. `storage` has the files."""
    site.storage = site.deposit(TAKES)
    site.damlr("level", "/corpus", "open")
    site.damlr("level", "/corpus/sacred", "closed")
    site.damlr("withdraw", "/corpus/songs/mistake.wav")
    return site


@pytest.fixture(params=["without checksums", "with checksums"])
def either(request, archive):
    if request.param == "with checksums":
        archive.damlr("verify", "/corpus")
    return archive
