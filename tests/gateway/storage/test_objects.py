import gc
import hashlib
import math
import random
from contextlib import suppress
from itertools import product
from pathlib import Path

import pytest

from gateway.base.disk import NoRoomError
from gateway.base.errors import InputError, UnavailableError
from gateway.delivery import reading
from gateway.storage import bucket as in_s3
from gateway.storage import incoming, jobs, objects, storages
from tests.storing import append, assert_valid_ocfl, uploaded

MIB = 2**20
ID = "urn:example:corpus/one"


def content(storage, stored):
    return b"".join(reading.chunks_at(storage.archive, stored.location))


def test_versions_are_kept_and_purged_and_ocfl_py_accepts_them(storage, as_folder):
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
    folder = as_folder()
    left = b"".join(each.read_bytes() for each in (folder / "ocfl").rglob("*") if each.is_file())
    assert b"second" not in left
    assert "días".encode() not in left
    assert_valid_ocfl(folder, 2)


@pytest.mark.parametrize("storage", ["folder"], indirect=True)
def test_a_bad_logical_path_is_refused(storage):
    objects.commit(storage, ID, {"file": b"x"}, key="1")
    for path in ("", "/a", "a/", "a//b", "../a", "a/./b", "a\0", "file/below"):
        with pytest.raises(InputError):
            objects.commit(storage, ID, {path: b"x"}, key="2")


class Killed(BaseException):
    """Like kill -9, it leaves no time to tidy up."""


class Failing:
    """A backend that fails for good after so many changes."""

    def __init__(self, backend, changes, error):
        self.backend, self.changes, self.error = backend, changes, error

    def __getattr__(self, name):
        self.changes -= name in ("write", "keep_incoming", "remove")
        if self.changes < 0:
            raise self.error
        return getattr(self.backend, name)


@pytest.mark.parametrize("storage", ["folder"], indirect=True)
def test_a_crash_or_a_full_disk_at_any_step_leaves_all_or_nothing(storage, as_folder, monkeypatch):
    files, ids = {"a.wav": uploaded(storage, b"sound"), "a.imdi": b"<x/>"}, []
    for step, is_first in product(range(9), [True, False]):
        error = Killed() if step % 2 == is_first else NoRoomError()
        ids.append(id_ := f"urn:example:{len(ids)}")
        if not is_first:
            objects.commit(storage, id_, {"old": b"old"}, key="old")
        failing = storage._replace(backend=Failing(storage.backend, step, error))
        with suppress(type(error)):
            objects.commit(failing, id_, files, key="new")
        assert len({len(objects.history(storage, id_, path)) for path in files}) == 1
        if isinstance(error, Killed):
            objects.settle_all(storage)
        stored = objects.commit(storage, id_, files, key="new")["a.wav"]
        assert (stored.version, content(storage, stored)) == (2 - is_first, b"sound")

        failing = storage._replace(backend=Failing(storage.backend, step, error))
        with monkeypatch.context() as patch, suppress(type(error)):
            patch.setattr(storages, "named", lambda *_, failing=failing: failing)
            objects.purge(storage.archive, [stored.location.address])
        objects.settle_all(storage)
        is_listed = bool(objects.history(storage, id_, "a.wav"))
        assert is_listed == Path(stored.location.address).exists() == (step < 2)
    with suppress(Killed):  # one that is never repeated
        failing = storage._replace(backend=Failing(storage.backend, 3, Killed()))
        objects.commit(failing, "urn:example:given-up", files, key="new")
    jobs.settle(storage.archive)
    assert_valid_ocfl(as_folder(), len(ids))


@pytest.mark.parametrize("storage", ["folder"], indirect=True)
def test_a_lost_inventory_is_not_taken_for_a_new_object(storage):
    stored = objects.commit(storage, ID, {"a": b"kept"}, key="1")["a"]
    (Path(stored.location.address).parents[2] / "inventory.json").unlink()
    with pytest.raises(UnavailableError, match="missing"):
        objects.commit(storage, ID, {"a": b"other"}, key="2")
    assert content(storage, stored) == b"kept"


def test_s3_stopping_midway_loses_nothing_and_publishes_nothing(site, breakable, monkeypatch):
    (made, line), sound = breakable, random.Random(1).randbytes(11 * MIB)
    monkeypatch.setattr(in_s3, "PART_BYTES", 5 * MIB)
    monkeypatch.setattr(in_s3.Bucket, "block_size", 3 * MIB)
    site.damlr("storage", "add", "main", made.address)
    id_ = incoming.create(storage := storages.default(site.archive))
    line.allowance = 4 * MIB
    with pytest.raises(UnavailableError):
        append(storage, id_, 0, sound[: 3 * MIB], sound[3 * MIB :])
    line.allowance = math.inf
    assert incoming.size(storage, id_) == 3 * MIB
    append(storage, id_, 3 * MIB, sound[3 * MIB : 3 * MIB + 1])
    append(storage, id_, 3 * MIB + 1, sound[3 * MIB + 1 :])
    incoming.finish(storage, id_)

    line.allowance = 15 * MIB  # enough for the first part
    with pytest.raises(UnavailableError):
        objects.commit(storage, ID, {"a.wav": id_}, key="1")
    line.allowance = math.inf
    assert objects.history(storage, ID, "a.wav") == []
    assert len(made.client.list_multipart_uploads(Bucket=made.name)["Uploads"]) == 1
    stored = objects.commit(storage, ID, {"a.wav": id_}, key="1")["a.wav"]
    assert content(storage, stored) == sound
    assert not made.client.list_multipart_uploads(Bucket=made.name).get("Uploads")

    line.allowance = MIB
    with pytest.raises(UnavailableError, match="to its end"):
        content(storage, stored)
    gc.collect()  # a connection that was left open is reported now, and not in a later test


def test_parts_keep_within_the_limits_of_s3():
    for size in (17 * MIB, 160_000 * MIB, 160_000 * MIB + 1, 5 * 2**40):
        assert 5 * MIB <= in_s3.part_size(size) <= 5 * 2**30
        assert math.ceil(size / in_s3.part_size(size)) <= 10_000


@pytest.mark.parametrize("storage", ["s3"], indirect=True)
def test_a_bucket_with_versioning_keeps_nothing_of_a_purged_file(storage, bucket):
    client, at = bucket.client, {"Bucket": bucket.name}
    client.put_bucket_versioning(**at, VersioningConfiguration={"Status": "Enabled"})
    id_ = uploaded(storage, b"secret words")
    stored = objects.commit(storage, ID, {"secret.wav": id_, "b": b"stays"}, key="1")
    incoming.discard(storage, id_)
    objects.purge(storage.archive, [stored["secret.wav"].location.address])
    left = b"".join(
        client.get_object(**at, Key=each["Key"], VersionId=each["VersionId"])["Body"].read()
        for each in client.list_object_versions(**at)["Versions"]
    )
    assert (b"secret" in left, b"stays" in left) == (False, True)
