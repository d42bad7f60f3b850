"""Setting an archive up, and filling its tree."""

import json
import os
import socket
import stat

import pytest
from click.testing import CliRunner

from gateway import create_app
from gateway.cli import COMMANDS, main
from tests.idp_bridge.scripted import key
from tests.site import SAMPLE


def run(*words, **options):
    return CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False, **options)


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help(name):
    assert run(name, "--help").output.startswith("Usage:")


def test_init_keeps_secrets_private_and_never_overwrites(tmp_path):
    options = ["--id", "inl_la", "--url", "http://127.0.0.1:8000/", "--admin", "remco"]
    assert run("init", *options, env={"DAMLR_HOME": str(tmp_path)}).exit_code == 0
    assert {stat.S_IMODE(each.stat().st_mode) for each in tmp_path.iterdir()} == {0o600, 0o700}
    assert "INL_LA:remco" in run("administrator", "list", "--home", tmp_path).output
    assert run("--home", tmp_path, "init", *options).exit_code == 2
    assert run("--home", tmp_path, "audit", "verify").exit_code == 0


@pytest.mark.parametrize(
    ("option", "value", "complaint"),
    [
        ("--id", "INL", "federation ID"),
        ("--url", "http://archive.example.org", "loopback only"),
        ("--url", "https://example.org/archive", "only the scheme"),
        ("--prefix", "a/b", "handle prefix"),
        ("--admin", "two words", "not a userID"),
    ],
)
def test_init_with_bad_input_leaves_nothing(tmp_path, option, value, complaint):
    good = ["--id", "INL_LA", "--url", "https://example.org"]
    result = run("--home", tmp_path / "new", "init", *good, option, value)
    assert (result.exit_code, complaint in result.output) == (2, True)
    assert not (tmp_path / "new").exists()


@pytest.mark.parametrize(
    ("toml", "complaint"),
    [
        ("[sesion]\nidle_minutes = 5", "sesion: no such setting"),
        ("[session]\nidle_minutes = 'soon'", "session.idle_minutes"),
        ("[session", "line {last}"),
    ],
)
def test_a_bad_setting_is_named(site, toml, complaint):
    site.configure(toml)
    lines = len((site.home / "damlr.toml").read_text().splitlines())
    assert complaint.format(last=lines) in site.damlr("ls", status=2).output


def test_serve_refuses_plain_http_beyond_loopback_and_a_port_in_use(site):
    assert "loopback only" in site.damlr("serve", "--bind", "192.0.2.1:80", status=2).output
    with socket.create_server(("127.0.0.1", 0), reuse_port=True) as other:
        bind = f"127.0.0.1:{other.getsockname()[1]}"
        assert "cannot listen" in site.damlr("serve", "--bind", bind, status=1).output


def test_the_flask_application_works_alone(corpus):
    corpus.damlr("level", "/corpus", "open")
    app = create_app(corpus.home)
    assert app.test_client().get("/r/corpus/words.lift", buffered=True).data == SAMPLE["words.lift"]
    app.extensions["damlr"].archive.close()


def test_import_makes_typed_nodes_with_handles_and_keeps_them(site):
    folder = site.deposit()
    first = site.json("ls", "/corpus", "--recursive")
    assert {each["path"]: each["type"] for each in first if each["kind"] == "resource"} == {
        "/corpus/songs/lullaby.eaf": "annotation",
        "/corpus/songs/lullaby.wav": "audio",
        "/corpus/stories/elders/oath.wav": "audio",
        "/corpus/stories/flood.wav": "audio",
        "/corpus/words.lift": "lexicon",
    }
    assert (first[-1]["level"], first[-1]["locations"]) == (
        "restricted",
        [str(folder / "words.lift")],
    )
    checked = site.json("handle", "check", *[each["handle"] for each in first])
    assert all("iso" in each["schemes"] for each in checked)
    (folder / "zebra.PDF").write_bytes(b"new")
    assert site.json("import", folder, "--at", "/corpus", "--dry-run")["resources"] == 1
    assert site.json("ls", "/corpus", "--recursive") == first
    site.damlr("import", folder, "--at", "/corpus")
    *kept, added = site.json("ls", "/corpus", "--recursive")
    assert (kept, added["type"]) == (first, "document")
    assert site.json("handle", "resolve", f"hdl:{added['handle'].lower()}")["path"] == added["path"]


def test_import_skips_and_reports_what_it_must_not_take(site):
    folder = site.folder
    (folder / "good.txt").touch()
    (folder / ".htpasswd").touch()
    (folder / "line\nbreak.txt").touch()
    (folder / "link").symlink_to(site.home / "keys")
    (folder / "cafe\u0301.txt").touch()
    (folder / "caf\u00e9.txt").touch()
    os.mkfifo(folder / "pipe")
    open(os.fsencode(folder) + b"/latin\xe9.txt", "w").close()
    report = site.json("import", folder, "--at", "/all")
    paths = [each["path"] for each in site.json("ls", "/all", "--recursive")]
    assert paths == ["/all/caf\u00e9.txt", "/all/good.txt", "/all/home"]
    assert report["skipped"] == len(report["notes"]) == 9
    site.damlr("import", site.home / "keys", "--at", "/keys", status=2)
    site.damlr("resource", "add", "/secret", site.home / "keys/secret", status=2)


def test_a_file_belongs_to_one_resource(site):
    folder = site.deposit()
    (folder / "aaa.txt").touch()
    assert "belongs to /corpus/" in site.damlr("import", folder, "--at", "/open", status=2).output
    site.damlr("resource", "add", "/open/words.lift", folder / "words.lift", status=1)
    assert [each["path"] for each in site.json("ls", "/")] == ["/corpus"]


@pytest.mark.parametrize(
    "url", ["ftp://h/a", "http://u:p@h/a", "http://h/a b", "http://h:x/", "http:///a"]
)
def test_an_unusable_upstream_is_refused(site, url):
    site.damlr("resource", "add", "/a.wav", url, status=2)


def test_handle_check_and_mint(site):
    minted = site.json("handle", "mint", "--soas", "E/file", "--count", 2)
    results = site.json("handle", "check", *minted, "1839/00-0000-0000-0000-O000-4", "x", status=1)
    assert [each["schemes"] for each in results] == [["soas"], ["soas"], [], []]
    assert "letter O" in results[2]["hint"]


def test_explain_at_another_time_and_from_a_network(corpus):
    corpus.damlr("level", "/corpus", "closed", "--until", "2099-01-01", "--then", "restricted")
    corpus.damlr("grant", "/corpus", "U:192.0.2.0/24", "R", "--anonymous")
    question = ["explain", "anonymous", "/corpus/words.lift", "--ip", "192.0.2.9", "--at"]
    assert corpus.json(*question, "2099-01-01T23:59:59Z", status=1)["reason"] == "embargoed"
    assert corpus.json(*question, "2099-01-01T23:30:00-01:00")["allowed"]
    corpus.damlr(*question, "1/2/2099", status=2)


def test_a_layer_that_no_resource_has_is_warned_of(corpus):
    corpus.damlr("resource", "set", "/corpus/songs/lullaby.eaf", "--layer", "Übersetzung")
    for path, layer, is_warned in [
        ("/corpus", "übersetzung", False),
        ("/corpus", "gloss", True),
        ("/corpus/stories", "übersetzung", True),
    ]:
        warnings = corpus.damlr("grant", path, "G:Guest", "DENY", "--layer", layer).stderr
        assert ("has the layer" in warnings) == is_warned


def test_audit_takes_no_option_that_it_would_ignore(site):
    assert "after `changes`" in site.damlr("audit", "--user", "ada", "changes", status=2).output
    assert site.json("audit", "changes", "--user", "ada") == []


def test_no_file_with_a_secret_of_ours_becomes_a_resource(site):
    folder = site.folder / "etc"
    folder.mkdir()
    secrets = ["tls.key", "metrics", "client.pem", "smtp", "ldap", "handle.key", "handle.pem"]
    for name in [*secrets, "tls.crt"]:
        (folder / name).write_text("secret")
    server = {"handle_server_url": "https://localhost"}
    for name, fields in {
        "ours.json": {"certificate_only": "handle.pem", "private_key": "handle.key"},
        "theirs.json": {"username": "300:2196/LISTS", "password": "secret"},
    }.items():
        (folder / name).write_text(json.dumps(server | fields))
    bare = ["--handle-server", "--id", "SOASLA", "--prefix", "2196"]
    site.damlr(
        "partner", "add", "https://localhost", *bare, "--believe-lists", folder / "theirs.json"
    )
    site.configure(f"""
        server.tls_certificate = "{folder}/tls.crt"
        server.tls_key = "{folder}/tls.key"
        server.metrics_token_file = "{folder}/metrics"
        mail.username = "damlr"
        mail.password_file = "{folder}/smtp"
        handles.credentials = "{folder}/ours.json"
        [[home.directories]]
        name = "staff"
        url = "ldaps://localhost"
        people_base = "dc=example"
        bind_dn = "cn=damlr,dc=example"
        password_file = "{folder}/ldap"
    """)
    (folder / "client.pem").write_bytes(key("client").to_pem())
    site.configure(f'[outgoing]\nclient_certificate = "{folder}/client.pem"')
    site.damlr("import", folder, "--at", "/etc")
    assert [each["path"] for each in site.json("ls", "/etc")] == ["/etc/tls.crt"]
    assert "own files" in site.damlr("resource", "add", "/a", folder / "smtp", status=2).stderr
