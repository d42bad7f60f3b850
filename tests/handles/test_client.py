import json
import time
from dataclasses import replace
from pathlib import Path

import pytest

from handles import Handle, HandleError
from handles.client import HandleClient, ServerError, UnreachableError
from handles.credentials import Credentials, parse_credentials
from handles.embedded import Entry, list_reader_values, public_values, rights_values
from handles.publishing import publish
from handles.records import PRIVATE, RecordError, Reference, Value
from tests.handles.server import handle_server
from tests.peers import self_signed

HANDLE = Handle("1839", "a b#c")
FILE = {"handle_server_url": "https://h.example/", "username": "300:1839/A", "password": "hush"}


def wanted(*readers, copies=()):
    return [
        *public_values(Entry(("MPI_LA", "https://a.example/x"), copies)),
        *rights_values(readers),
    ]


@pytest.fixture
def server():
    with handle_server() as running:
        yield running


@pytest.fixture
def client(server):
    with HandleClient(server.admin, timeout=0.5) as made:
        yield made


def test_only_what_changed_is_written(server, client):
    assert publish(client, HANDLE, wanted("INL_LA:a", copies=[("INL_LA", "https://b.example/")]))
    assert client.get(HANDLE).select(types=["HS_ADMIN"])[0].data["handle"] == "0.NA/1839"
    server.writes()
    assert publish(client, HANDLE, wanted())
    assert [(method, path.partition("?")[2]) for method, path in server.writes()] == [
        ("PUT", "index=7010&overwrite=true"),
        ("DELETE", "index=7002&index=7100"),
    ]
    assert not publish(client, HANDLE, wanted())
    assert server.writes() == []


def test_values_that_are_not_ours_are_never_touched(server, client):
    theirs = [
        Value(1, "URL", "https://old.example/"),
        Value(7001, "NOTE", "x", permissions=PRIVATE),
    ]
    server.registry.write(str(HANDLE), theirs)
    publish(client, HANDLE, wanted())
    assert client.get(HANDLE).texts("URL") == ["https://old.example/", "https://a.example/x"]
    assert not publish(client, HANDLE, wanted())
    publish(client, HANDLE, [])
    assert list(client.get(HANDLE).values) == theirs


def test_the_list_is_read_by_named_partners_alone(server, client):
    partner = Reference(300, "1840/READER")
    publish(client, HANDLE, [*wanted("INL_LA:a"), *list_reader_values([partner])])
    with HandleClient(Credentials(server.url)) as anonymous:
        assert anonymous.get(HANDLE).text("RIGHTS.read") is None
    with HandleClient(replace(server.admin, username=partner)) as named:
        assert named.get(HANDLE).text("RIGHTS.read") == "INL_LA:a"
        with pytest.raises(ServerError, match="responseCode 400"):
            named.remove_values(HANDLE, [7010])
    stranger = replace(server.admin, username=Reference(300, "1841/READER"))
    with HandleClient(stranger) as other, pytest.raises(ServerError, match="HTTP 403"):
        other.get(HANDLE)


def test_a_wrong_password_is_named(server):
    wrong = replace(server.admin, password="no")
    with HandleClient(wrong) as client, pytest.raises(ServerError, match="credentials"):
        client.get(HANDLE)


def drip(request):
    request.reply(200, b"", **{"Content-Length": 1000})
    for _ in range(20):
        request.wfile.write(b" ")
        time.sleep(0.1)


@pytest.mark.parametrize(
    ("script", "complaint"),
    [
        (lambda request: time.sleep(1), "timed out"),
        (drip, "took over"),
        (lambda request: request.reply(404, b"<html>"), "not as a Handle server"),
        (lambda request: request.reply(302, b"", Location="/elsewhere"), "HTTP 302"),
        (lambda request: request.reply(200, b" " * 16_000_001), "bytes"),
        (lambda request: request.reply(200, b"x", Content_Encoding="gzip"), "compressed"),
    ],
)
def test_a_broken_server_is_given_up_on(server, client, script, complaint):
    server.script = script
    with pytest.raises(UnreachableError, match=complaint):
        client.get(HANDLE)


def test_the_record_of_another_handle_is_refused(server, client):
    server.script = lambda request: request.reply(200, b'{"responseCode":1,"handle":"1839/other"}')
    with pytest.raises(RecordError, match="another handle"):
        client.get(HANDLE)


def test_certificates_are_checked(tmp_path):
    certificate = self_signed(tmp_path, "handles")
    with handle_server(certificate=certificate) as server:
        with HandleClient(server.admin) as client, pytest.raises(UnreachableError, match="CERT"):
            client.get(HANDLE)
        with HandleClient(replace(server.admin, verify=certificate.path)) as client:
            assert client.get(HANDLE) is None


def test_pyhandles_credentials_file_is_read(tmp_path):
    made = self_signed(tmp_path, "admin")
    given = {
        "client": "rest",
        "handle_server_url": "https://h.example",
        "certificate_only": "./admin.crt",
        "private_key": str(made.key_path),
        "HTTPS_verify": "False",
        "handleowner": "200:0.NA/1839",
    }
    credentials = parse_credentials(json.dumps(given), tmp_path / "c.json")
    assert (credentials.certificate, credentials.owner) == (made.path, (200, "0.NA/1839"))
    assert not credentials.verified_tls
    HandleClient(credentials).close()
    plain = parse_credentials(json.dumps(FILE), Path("c.json"))
    assert (plain.url, plain.password, plain.verified_tls) == ("https://h.example", "hush", True)
    assert "hush" not in repr(plain)


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"handle_server_url": "http://h.example"}, "https"),
        ({"username": "ADMIN"}, "INDEX:HANDLE"),
        ({"password": None}, "give username and password"),
        ({"password": 1234}, "password must be text"),
        ({"HTTPS_verify": "absent.pem"}, "no file"),
    ],
)
def test_a_faulty_credentials_file_names_the_field(change, complaint):
    with pytest.raises(HandleError, match=f"c.json: .*{complaint}"):
        parse_credentials(json.dumps(FILE | change), Path("c.json"))
