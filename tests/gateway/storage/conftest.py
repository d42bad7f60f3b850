from pathlib import Path

import pytest

from gateway.delivery import buckets
from gateway.storage import s3, storages
from tests.peers import minio


@pytest.fixture
def bucket(site):
    made = minio.new_bucket()
    made.offer_to(site)
    return made


@pytest.fixture(params=["folder", "s3"])
def storage(request, site, tmp_path):
    is_folder = request.param == "folder"
    place = (
        tmp_path / "deposits" if is_folder else request.getfixturevalue("bucket").address + "/é x"
    )
    site.damlr("storage", "add", "main", place)
    return storages.default(site.archive)


@pytest.fixture
def as_folder(request, storage, tmp_path):
    """Gives what the storage holds now, as a folder."""
    if storage.address.startswith("/"):
        return lambda: Path(storage.address)
    return lambda: request.getfixturevalue("bucket").copy_to(tmp_path / "copy", "é x/")


@pytest.fixture
def breakable(site, monkeypatch):
    """A bucket, and the line to it. Nobody waits to try again."""
    monkeypatch.setattr(s3, "ATTEMPTS", 1)
    monkeypatch.setattr(buckets, "PAUSES", (0, 0))
    made = minio.new_bucket()
    with minio.line_to(made.server) as line:
        made.offer_to(site, line.url)
        yield made, line
