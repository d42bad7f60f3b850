import pytest

from gateway.fixity import checksums
from gateway.storage import objects, s3, storages


def imported(site, bucket, *options, prefix="/tapes", at="/c"):
    return site.json("import", bucket.address + prefix, "--at", at, *options)


def files(site):
    return [e["path"] for e in site.json("ls", "/c", "--recursive") if e["kind"] == "resource"]


def held(site):
    return [each["path"] for each in site.json("held", "list")]


def test_odd_keys_on_many_pages_are_imported_once(site, bucket):
    good = ["a b+c.wav", "100%25?#&=.wav", "día/語.wav", "deep/er/x", "empty", "deep.wav"]
    skipped = [".hidden", "line\nbreak.wav", "damlr.toml", "backup/keys/x", "backup/damlr.toml"]
    contents = {name: name.encode() * (name != "empty") for name in good + skipped}
    bucket.put({f"tapes/{name}": content for name, content in contents.items()})
    bucket.put({"tapes/": b"", "tapes/folder/": b"", "tapes-2/beside.wav": b"no"})

    def small_pages(params, **_):
        params["MaxKeys"] = 3

    site.damlr("level", "/", "open")
    assert site.archive
    with s3.calling(bucket.name) as client:
        client.meta.events.register(event := "before-parameter-build.s3.ListObjectsV2", small_pages)
        first = imported(site, bucket)
        client.meta.events.unregister(event, small_pages)
    assert (first["resources"], first["skipped"], first["held"]) == (6, 4, 0)
    assert all(bucket.address in note for note in first["notes"])
    assert sorted(files(site)) == sorted(f"/c/{name}" for name in good)
    for name in good:
        url = "/r/c/" + name.replace("%", "%25").replace("?", "%3F").replace("#", "%23")
        assert site.script().get(url).content == contents[name]
    again = imported(site, bucket, prefix="/tapes/")
    assert (again["resources"], again["unchanged"], again["changed"]) == (0, 6, 0)
    assert (
        "nothing below"
        in site.damlr("import", f"{bucket.address}/no", "--at", "/d", status=2).output
    )


def test_renaming_or_copying_an_object_opens_nothing(site, bucket):
    bucket.put({"tapes/open/a.wav": b"anybody", "tapes/closed/b.wav": b"sacred song"})
    imported(site, bucket)
    site.damlr("level", "/c", "open")
    site.damlr("level", "/c/closed", "closed")
    bucket.put({"tapes/open/copy.wav": b"sacred song", "tapes/open/new.wav": b"something else"})
    imported(site, bucket)
    site.deposit({"local.wav": b"sacred song"}, "/c/open/disk")
    assert held(site) == ["/c/open/copy.wav", "/c/open/disk/local.wav"]

    bucket.put({"tapes/closed/d.wav": b"another sacred song"})
    imported(site, bucket)
    checksums.fill_in(site.archive)
    bucket.delete("tapes/closed/d.wav")
    bucket.put({"tapes/open/d.wav": b"another sacred song"})
    assert imported(site, bucket)["moved"] == 1
    readable = [path for path in files(site) if site.script().get(f"/r{path}").is_success]
    assert readable == ["/c/open/a.wav", "/c/open/new.wav"]


@pytest.mark.parametrize(
    ("beside", "options", "is_held"),
    [
        ({"tapes/.htaccess": b"Require user anna"}, ["--format", "files"], True),
        ({"bagit.txt": b"BagIt-Version: 1.0"}, [], True),
        ({"tapes/Metadata/": b""}, [], True),
        ({"tapes/a.imdi": b"<METATRANSCRIPT/>"}, [], True),
        ({"tapes/a.imdi": b"<METATRANSCRIPT/>"}, ["--format", "files"], False),
        ({"tapes/files.csv": b"file,access\na.wav,closed\n"}, [], True),
        ({"tapes/a.xml": b"<notes/>", "tapes/words.csv": b"one,two\n1,2\n"}, [], False),
    ],
)
def test_terms_of_access_that_are_not_read_hold_the_files(site, bucket, beside, options, is_held):
    bucket.put({"tapes/a.wav": b"sound"} | beside)
    imported(site, bucket, *options)
    assert ("/c/a.wav" in held(site)) == is_held


def test_a_storage_in_the_same_bucket_is_left_out(site, bucket):
    site.damlr("storage", "add", "main", f"{bucket.address}/deposits")
    objects.commit(storages.default(site.archive), "urn:a", {"b.wav": b"private"}, key="1")
    bucket.put({"a.wav": b"sound"})
    assert imported(site, bucket, prefix="")["held"] == 0
    assert files(site) == ["/c/a.wav"]
