import hashlib
import os
import resource
import signal

import pytest

from gateway.base.disk import NoRoomError
from gateway.base.errors import ConflictError, NotFoundError, UnavailableError
from gateway.storage import incoming, storages
from gateway.storage.backend import OffsetError
from tests.storing import append


def test_an_upload_resumes_where_its_connection_was_lost(storage):
    id_ = incoming.create(storage)
    assert append(storage, id_, 0, b"a") == 1
    with pytest.raises(ConnectionError):
        append(storage, id_, 1, b"bc", b"", b"d", ConnectionError())
    other_host = storages.named(storage.archive, "main")
    assert incoming.size(other_host, id_) == 4
    for wrong in (0, 3, 5):
        with pytest.raises(OffsetError):
            append(storage, id_, wrong, b"x")
    with pytest.raises(OffsetError):  # a writer that passed the first check before the others wrote
        storage.backend.append_to_incoming(incoming.folder_of(id_), 1, b"x")
    with pytest.raises(ConflictError):
        incoming.digests(storage, id_)
    append(other_host, id_, 4, b"e" * 10)
    whole = b"abcd" + b"e" * 10
    assert incoming.finish(storage, id_) == (hashlib.sha256(whole).hexdigest(), 14)
    with pytest.raises(OffsetError):
        append(storage, id_, 14, b"more")
    with incoming.local_copy(storage, id_) as file:
        assert file.read_bytes() == whole
    assert list(incoming.ids(storage)) == [id_]
    for _ in range(2):
        incoming.discard(storage, id_)
    assert list(incoming.ids(storage)) == []
    for gone in (id_, "../ocfl"):
        with pytest.raises(NotFoundError):
            incoming.size(storage, gone)


@pytest.mark.parametrize("storage", ["folder"], indirect=True)
def test_a_full_disk_keeps_what_was_acknowledged(storage):
    append(storage, id_ := incoming.create(storage), 0, b"x" * 10**6)
    limit, handler = resource.getrlimit(resource.RLIMIT_FSIZE), signal.getsignal(signal.SIGXFSZ)
    assert handler == signal.SIG_IGN  # so a write beyond the limit fails as on a full disk
    resource.setrlimit(resource.RLIMIT_FSIZE, (1_500_000, limit[1]))
    try:
        with pytest.raises(NoRoomError):
            append(storage, id_, 10**6, b"y" * 10**6)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limit)
    assert b"".join(incoming.chunks(storage, id_)) == b"x" * 10**6


@pytest.mark.parametrize("storage", ["folder"], indirect=True)
def test_a_disk_that_is_not_mounted_is_not_written_to_or_taken_for_empty(site, storage):
    id_ = incoming.create(storage)
    os.rename(storage.address, f"{storage.address}-away")
    os.mkdir(storage.address)
    for call in (lambda: incoming.size(storage, id_), lambda: incoming.create(storage)):
        with pytest.raises(UnavailableError, match="mounted"):
            call()
    assert "mounted" in site.damlr("doctor", status=1).output
