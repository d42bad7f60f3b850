import hashlib
from pathlib import Path

import pytest

from gateway.base.errors import InputError
from gateway.delivery import reading
from gateway.storage import incoming, objects
from tests.storing import assert_valid_ocfl, uploaded

ID = "urn:example:corpus/one"


def content(storage, stored):
    return b"".join(reading.chunks_at(storage.archive, stored.location))


def test_versions_are_kept_and_purged_and_ocfl_py_accepts_them(storage):
    first = uploaded(storage, b"first take")
    files = {"días/a.wav": first, "twin.wav": first, "a.imdi": b"<x/>", "empty": b""}
    one = objects.commit(storage, ID, files, key="1")
    incoming.discard(storage, first)
    two = objects.commit(storage, ID, {"días/a.wav": uploaded(storage, b"second")}, key="2")
    objects.commit(storage, ID, {}, key="3", removed=["empty"])
    objects.commit(storage, "urn:" + "long/" * 40, {"b": uploaded(storage, b"")}, key="1")
    assert objects.commit(storage, ID, files, key="1") == one
    assert one["twin.wav"].checksum == (hashlib.sha256(b"first take").hexdigest(), 10)
    history = objects.history(storage, ID, "días/a.wav")
    assert history == [one["días/a.wav"], two["días/a.wav"]]
    assert [content(storage, each) for each in history] == [b"first take", b"second"]

    for _ in range(2):
        objects.purge(storage.archive, [each.location.address for each in history])
    assert objects.history(storage, ID, "días/a.wav") == []
    assert content(storage, one["twin.wav"]) == b"first take"
    folder = Path(storage.address)
    left = b"".join(each.read_bytes() for each in (folder / "ocfl").rglob("*") if each.is_file())
    assert b"second" not in left
    assert "días".encode() not in left
    assert_valid_ocfl(folder, 2)


@pytest.mark.parametrize("path", ["", "/a", "a/", "a//b", "../a", "a/./b", "a\0", "file/below"])
def test_a_bad_logical_path_is_refused(storage, path):
    objects.commit(storage, ID, {"file": b"x"}, key="1")
    with pytest.raises(InputError):
        objects.commit(storage, ID, {path: b"x"}, key="2")
