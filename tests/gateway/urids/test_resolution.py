"""Foreign handles, mirrors, and Handle servers that are not ours."""

import hashlib
import json
from datetime import timedelta

import pytest

from gateway.copies import follower
from gateway.urids import checks, publisher
from gateway.urids import handle_server as outbox
from gateway.urids.store import handle_records
from handles.embedded import list_reader_values, rights_values
from handles.records import PRIVATE, Reference, Value
from tests.handles.server import PASSWORD, handle_server
from tests.partners import befriend, catch_up, handle_of
from tests.peers import self_signed

LULLABY = "/corpus/songs/lullaby.wav"


def credentials_file(folder, server, user="300:1839/ADMIN", **more):
    given = {"handle_server_url": server.url, "username": user, "password": PASSWORD, **more}
    (folder / "handles.json").write_text(json.dumps(given), encoding="utf-16")
    return folder / "handles.json"


def test_a_mirror_answers_for_a_partner_that_is_down(origin, copy, start, make_site):
    mirror, fourth = start("SOASLA", prefix="2196"), make_site("LUNDLA", prefix="10050")
    befriend(origin, mirror)
    mirror.damlr("partner", "add", copy.url)
    mirror.damlr("partner", "set", "MPI_LA", "--mirror")
    origin.damlr("partner", "set", "SOASLA", "--may-mirror")
    fourth.damlr("partner", "add", origin.url, "--mirror-url", mirror.url)
    handle, hidden = handle_of(origin, LULLABY), handle_of(origin, "/corpus/stories/flood.wav")
    catch_up(origin, mirror)
    assert mirror.script().get(f"/api/handles/{hidden}").status_code == 200
    origin.damlr("node", "set", "/corpus/stories", "--hidden")
    catch_up(origin, mirror)
    original = origin.script().get(f"/api/handles/{handle}").json()
    assert mirror.script().get(f"/hdl/{handle}").headers["location"].startswith(origin.url)

    origin.stop()
    mirror.ahead = timedelta(minutes=6)
    assert mirror.script().get(f"/api/handles/{handle}").json() == original
    assert mirror.script().get(f"/api/handles/{hidden}").status_code == 404
    assert mirror.script().get(f"/hdl/{handle}").headers["location"] == f"{copy.url}/hdl/{handle}"
    assert fourth.json("handle", "resolve", handle)["urls"][1] == f"{copy.url}/hdl/{handle}"
    assert fourth.script().get("/hdl/1839/unheard-of").status_code == 503
    made = json.loads(mirror.damlr("handle", "admin", "add").stdout)
    login = (made["username"].replace(":", "%3A"), made["password"])
    assert (
        mirror.script().delete(f"/api/handles/{handle}", auth=login).json()["responseCode"] == 301
    )


def test_any_other_url_is_a_redirect_and_is_never_fetched(site):
    assert site.script().get("/hdl/9999/x").status_code == 404
    with handle_server("9999") as resolver, handle_server() as stranger:
        site.configure(f'[handles]\nglobal_resolver = "{resolver.url}"')
        urls = [Value(1, "URL", f"{stranger.url}/a"), Value(2, "URL", f"{stranger.url}/b")]
        resolver.registry.write("9999/x", urls)
        resolver.registry.write("9999/alias", [Value(1, "HS_ALIAS", "9999/x")])
        resolver.registry.write("9999/loop", [Value(1, "HS_ALIAS", "9999/loop")])
        resolver.registry.write("9999/us", [Value(1, "URL", f"{site.url}/hdl/9999/us")])
        answers = [
            site.script("ann").get(f"/hdl/9999/{name}") for name in ("x", "alias", "loop", "us")
        ]
    assert [answer.status_code for answer in answers] == [302, 301, 502, 404]
    assert answers[0].headers["location"] == f"{stranger.url}/a"
    assert (stranger.requests, len(resolver.requests)) == ([], 4)


@pytest.fixture
def published(corpus):
    """The corpus, whose prefix is kept at `corpus.server`."""
    with handle_server() as corpus.server:
        credentials_file(corpus.home, corpus.server)
        corpus.configure('[handles]\ncredentials = "handles.json"\nlist_readers = ["300:2196/R"]')
        corpus.damlr("verify")
        yield corpus


def test_records_are_published_on_the_archives_own_handle_server(published):
    site, server, handle = published, published.server, handle_of(published, LULLABY)
    theirs = [Value(1, "URL", "https://old.example/"), Value(2, "NOTE", "x", permissions=PRIVATE)]
    server.registry.write(handle, theirs)
    site.person("ann")
    assert site.json("handle", "publish")["written"] == 9 + 4  # and the four sets of rights
    record = server.registry.stored(handle)
    assert record.texts("URL") == ["https://old.example/", f"{site.url}/hdl/{handle}"]
    assert record.select([7900]) == list_reader_values([Reference(300, "2196/R")])
    assert server.registry.stored(record.text("RIGHTS.set")).text("RIGHTS.statement")
    server.writes()
    assert (site.json("handle", "publish")["written"], server.requests) == (0, [])

    site.damlr("grant", "/", "U:ann", "R", "--type", "audio")
    site.run_jobs()
    assert len(server.writes()) == 1  # the statement at once, and the plain lists after it
    site.ahead = timedelta(seconds=31)
    site.run_jobs()
    assert [path.partition("?")[2] for _, path in server.writes()] == [
        "index=7010&overwrite=true"
    ] * 3
    assert server.registry.stored(handle).text("RIGHTS.read") == "INL_LA:ann"
    site.damlr("node", "set", "/corpus", "--hidden")
    site.damlr("handle", "publish")
    assert list(server.registry.stored(handle).values) == theirs


def test_a_record_that_changes_while_it_is_sent_stays_in_the_outbox(published):
    publisher.publish(published.archive)
    with published.archive.write() as tx:
        first, second = handle_records.outbox(tx, 2)
        handle_records.touch(tx, [first.handle_key])
        for due in (first, second):
            handle_records.mark_sent(tx, due)
        left = {due.handle_key for due in handle_records.outbox(tx, 100)}
    assert (first.handle_key in left, second.handle_key in left) == (True, False)


def test_the_outbox_waits_out_a_server_that_is_down(published):
    site, server = published, published.server
    server.script = lambda request: request.reply(503, b"")
    report = site.json("handle", "publish", status=1)
    assert (report["waiting"], len(server.requests)) == (13, 1)
    assert "HTTP 503" in report["problems"][0]
    assert [each.verdict for each in checks.handle_server(site.archive)] == ["warning"]
    server.script = None
    assert outbox.send(site.archive).waiting == 1
    site.ahead = timedelta(seconds=11)
    assert (outbox.send(site.archive).waiting, len(server.registry.records)) == (0, 13)


def test_a_plain_list_is_believed_only_from_a_marked_partner_over_verified_tls(site, tmp_path):
    certificate, file = self_signed(tmp_path, "handles"), tmp_path / "a.wav"
    file.write_bytes(b"sound")

    def put(*readers):
        checksum = Value(1, "CHECKSUM", hashlib.md5(b"sound").hexdigest())
        server.registry.write("2196/a", [checksum, *rights_values(readers)])

    def reasons():
        follower.follow_rights_of_all(site.archive)
        users = ("SOASLA:ann", "MPI_LA:bob")
        return [site.json("explain", user, "/soas/a.wav", status=None)["reason"] for user in users]

    with handle_server("2196", certificate) as server, handle_server("2196") as plain:
        put("SOASLA:ann", "MPI_LA:bob")
        add = [
            "partner",
            "add",
            "--handle-server",
            "--id",
            "SOASLA",
            "--prefix",
            "2196",
            "--replace",
        ]
        take = ["replicate", "SOASLA", "2196/a", "--at", "/soas/a.wav", "--from"]
        site.damlr(*add, server.url)
        assert "not marked" in site.damlr(*take, file, status=1).stderr
        for where, verify in ((plain, True), (server, False)):
            unsafe = credentials_file(tmp_path, where, HTTPS_verify=verify)
            refusal = site.damlr(*add, where.url, "--believe-lists", unsafe, status=2)
            assert "verified TLS" in refusal.stderr
        safe = credentials_file(tmp_path, server, HTTPS_verify=str(certificate.path))
        site.damlr(*add, server.url, "--believe-lists", safe)
        assert "wrong checksum" in site.damlr(*take, safe, status=1).stderr
        site.damlr(*take, file)
        assert site.script("SOASLA:ann").get("/hdl/2196/a").content == b"sound"
        assert reasons() == ["origin", "ask-origin"]
        put()
        assert reasons() == ["ask-origin", "ask-origin"]
        assert site.script("SOASLA:ann").get("/hdl/2196/a").status_code == 403
        server.registry.write("2196/a", [Value(1, "RIGHTS.read", "SOASLA:ann everybody")])
        assert reasons() == ["rights-stale", "rights-stale"]
        assert "'everybody'" in site.json("partner", "list")[0]["problem"]


def test_the_global_resolver_is_checked_against_our_own_authorities(site, tmp_path):
    certificate = self_signed(tmp_path, "resolver")
    with handle_server("9999", certificate) as resolver:
        site.configure(f'[handles]\nglobal_resolver = "{resolver.url}"')
        assert site.script().get("/hdl/9999/x").status_code == 503
        site.configure(f'[outgoing]\nca_file = "{certificate.path}"')
        assert site.script().get("/hdl/9999/x").status_code == 404
