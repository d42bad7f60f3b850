"""A small file is sent from memory only while the one on disk is that very file."""

import asyncio
import os
from email.utils import formatdate

import pytest

from gateway.base.errors import DamlrError
from gateway.delivery import files, small_file_cache
from gateway.server.asgi import Exchange
from gateway.server.sending import Sender
from gateway.tree.store.nodes import Location

NAME = "a.txt"

pytestmark = pytest.mark.usefixtures("settled")


@pytest.fixture
def settled(monkeypatch):
    monkeypatch.setattr(small_file_cache, "SETTLED_NS", -(10**9))


@pytest.fixture
def file(tmp_path):
    (tmp_path / "folder").mkdir()
    (file := tmp_path.resolve() / "folder/a.txt").write_bytes(b"first")
    return file


def offered(kept, file):
    descriptor, version = files.open_file(str(file))
    kept.offer(str(file), NAME, descriptor, version, os.read(descriptor, 10**6))
    os.close(descriptor)
    return kept


def rewritten_with_its_old_time(file):
    before = file.stat()
    while file.stat().st_ctime_ns == before.st_ctime_ns:
        file.write_bytes(b"other")
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))


def replaced_by_a_link(file):
    file.symlink_to(file.rename(file.with_name("b.txt")))


@pytest.mark.parametrize(
    "change",
    [
        rewritten_with_its_old_time,
        replaced_by_a_link,
        lambda file: file.unlink(),
        lambda file: file.parent.rename(file.parent.with_name("moved")),
    ],
)
def test_any_change_on_disk_is_seen_at_once(file, change):
    kept = offered(small_file_cache.SmallFileCache(), file)
    assert kept.get(str(file), NAME).content == b"first"
    change(file)
    assert kept.get(str(file), NAME) is None


@pytest.mark.parametrize(
    ("limit", "value"), [("SETTLED_NS", 10**11), ("LARGEST", 4), ("KEPT_SECONDS", 0)]
)
def test_a_file_that_is_new_large_or_kept_too_long_is_read_again(file, monkeypatch, limit, value):
    monkeypatch.setattr(small_file_cache, limit, value)
    assert offered(small_file_cache.SmallFileCache(), file).get(str(file), NAME) is None


def test_a_file_that_changed_while_it_was_read_is_not_kept(file):
    kept, (descriptor, version) = small_file_cache.SmallFileCache(), files.open_file(str(file))
    os.utime(file, (1, 1))
    kept.offer(str(file), NAME, descriptor, version, b"first")
    os.close(descriptor)
    assert kept.get(str(file), NAME) is None


def test_the_oldest_makes_room(file, monkeypatch):
    monkeypatch.setattr(small_file_cache, "TOTAL", small_file_cache.OVERHEAD + 9)
    (other := file.with_name("b.txt")).write_bytes(b"other")
    kept = offered(offered(small_file_cache.SmallFileCache(), file), other)
    assert (kept.get(str(file), NAME), kept.get(str(other), NAME).content) == (None, b"other")


def fetch(sender, location, method="GET", pinned=False, keep=False, **headers):
    sent = []

    async def send(message):
        sent.append(message)

    scope = {"method": method, "headers": [(n.encode(), v.encode()) for n, v in headers.items()]}
    asyncio.run(
        sender.send(Exchange(scope, None, send, 1), NAME, [location], pinned=pinned, keep=keep)
    )
    return sent[0]["status"], sent[1]["body"]


def test_ranges_and_handles_mean_the_same_from_memory(file):
    sender, location = Sender(1), Location(1, "file", str(file), 5, file.stat().st_mtime_ns)
    for keep in (False, True):
        assert fetch(sender, location, keep=keep) == (200, b"first")
        assert bool(sender._small_files.get(str(file), NAME)) is keep
    assert fetch(sender, location, pinned=True) == (200, b"first")
    assert fetch(sender, location, range="bytes=1-2") == (206, b"ir")
    assert fetch(sender, location, "HEAD") == (200, b"")
    assert fetch(sender, location, **{"if-none-match": "*"}) == (304, b"")
    with pytest.raises(DamlrError):
        fetch(sender, location._replace(size=6), pinned=True)


def test_a_part_of_a_file_is_never_taken_for_the_whole(file):
    kept, (descriptor, version) = small_file_cache.SmallFileCache(), files.open_file(str(file))
    kept.offer(str(file), NAME, descriptor, version, b"ir")
    os.close(descriptor)
    assert kept.get(str(file), NAME) is None


def test_a_renamed_resource_is_not_sent_under_its_old_name(file):
    assert offered(small_file_cache.SmallFileCache(), file).get(str(file), "b.html") is None


@pytest.mark.parametrize("seconds", [-86_400 * 400, 0, 951_782_400, 1_700_000_000, 4_102_444_799])
def test_a_files_time_is_written_as_http_wants_it(file, seconds):
    os.utime(file, (seconds, seconds))
    assert files.version_of(file.stat()).last_modified == formatdate(seconds, usegmt=True)
