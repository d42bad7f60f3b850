import base64
import json
import os
from pathlib import Path

import pytest
from pyhandle.client.resthandleclient import RESTHandleClient
from pyhandle.clientcredentials import PIDClientCredentials
from pyhandle.handleexceptions import GenericHandleError, HandleAlreadyExistsException

from gateway.archive import rate_limits
from gateway.copies import partnerships
from gateway.partners import calls
from gateway.partners.calls import PartnerClient
from handles.embedded import parse_readers
from handles.records import Record, parse_values
from handles.statements import verify_statement
from tests.partners import catch_up, handle_of

RECORDED = Path(__file__).parents[4] / "shared/data/handles/handle-9.3.1-exchanges.json"
LULLABY = "/corpus/songs/lullaby.wav"
URL = [{"index": 1, "type": "URL", "data": "https://a.example/"}]


def basic(user, password):
    return {"Authorization": "Basic " + base64.b64encode(f"{user}:{password}".encode()).decode()}


def administrator(site):
    made = json.loads(site.damlr("handle", "admin", "add").stdout)
    return basic(made["username"].replace(":", "%3A"), made["password"])


def record_in(body):
    return Record(body["handle"], tuple(parse_values(body["values"])))


# pyhandle leaves its credentials file open, and names a time zone in a way that is going away.
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning:pyhandle")
def test_pyhandle_reads_registers_modifies_and_deletes(origin, tmp_path, monkeypatch):
    monkeypatch.setitem(os.environ, "no_proxy", "127.0.0.1")
    (tmp_path / "c.json").write_text(origin.damlr("handle", "admin", "add").stdout)
    credentials = PIDClientCredentials.load_from_JSON(str(tmp_path / "c.json"))
    client = RESTHandleClient.instantiate_with_credentials(credentials)

    client.register_handle("1839/py", "https://a.example/1", checksum="abc")
    with pytest.raises(HandleAlreadyExistsException):
        client.register_handle("1839/PY", "https://a.example/1")
    client.modify_handle_value("1839/py", URL="https://a.example/2", EMAIL="a@example.org")
    client.delete_handle_value("1839/py", "CHECKSUM")
    held = client.retrieve_handle_record("1839/py")
    assert (held["URL"], sorted(held)) == ("https://a.example/2", ["EMAIL", "HS_ADMIN", "URL"])
    assert origin.script().get("/hdl/1839/py").headers["location"] == "https://a.example/2"
    client.delete_handle("1839/py")
    assert client.retrieve_handle_record("1839/py") is None

    ours = handle_of(origin, LULLABY)
    assert client.get_value_from_handle(ours, "URL") == f"{origin.url}/hdl/{ours}"
    client.modify_handle_value(ours, NOTE="sung at dusk")
    assert client.get_value_from_handle(ours, "NOTE") == "sung at dusk"
    with pytest.raises(GenericHandleError, match="the archive keeps"):
        client.modify_handle_value(ours, URL="https://a.example/")


def test_the_recorded_exchanges_of_a_real_server_replay(make_site):
    if not RECORDED.exists():
        pytest.skip("the recorded exchanges are not on this machine")
    site = make_site(url="https://127.0.0.1:18280")
    client, password = (
        site.app.test_client(),
        json.loads(site.damlr("handle", "admin", "add").stdout)["password"],
    )
    secret = [{"index": 300, "type": "HS_SECKEY", "data": password}]
    client.put(
        f"{site.url}/api/handles/1839/PARTNER",
        json=secret,
        headers=basic("300%3A1839/ADMIN", password),
    )

    def comparable(body):
        values = [{**value, "timestamp": None} for value in body.get("values", ())]
        return {**body, "values": sorted(values, key=lambda value: value["index"]), "message": None}

    exchanges = json.loads(RECORDED.read_text())
    assert len(exchanges) > 60
    for exchange in exchanges:
        name, asked, expected = exchange["name"], exchange["request"], exchange["response"]
        route = asked["path"] if asked["path"].startswith("/api/") else f"/hdl{asked['path']}"
        given = "wrong" if name == "put-wrong-password" else password
        answer = client.open(
            f"{'https' if asked['https'] else 'http'}://127.0.0.1:18280{route}",
            method=asked["method"],
            headers=basic(asked["user"], given) if asked["user"] else {},
            data=asked["body"]
            if isinstance(asked["body"], str | None)
            else json.dumps(asked["body"]),
        )
        assert answer.status_code == expected["status"], name
        if name == "mint":
            assert (answer.json["responseCode"], len(answer.json["handle"])) == (1, 41)
        elif name == "list":  # where the minted name sorts is a matter of chance
            assert answer.json | {"handles": 3} == expected["body"] | {"handles": 3}
            assert answer.json["handles"][0] == expected["body"]["handles"][0]
        elif isinstance(expected["body"], dict):
            assert comparable(answer.json) == comparable(expected["body"]), name
        elif name == "proxy-alias":
            assert answer.location.endswith(expected["headers"]["Location"].partition("18280")[2])
        elif "Location" in expected["headers"]:
            assert answer.location == expected["headers"]["Location"], name


def test_the_rights_in_a_record_are_for_partners_alone(origin, partner):
    origin.person("ann")
    origin.damlr("grant", "/corpus", "U:ann", "R")
    catch_up(origin)
    handle = handle_of(origin, LULLABY)
    for reader in (origin.script(), origin.script("admin"), origin.browser("ann")):
        public = record_in(reader.get(f"/api/handles/{handle}").json())
        assert [value.type for value in public.values] == ["URL", "CHECKSUM"]
    with partner.archive.read() as tx:
        known = partnerships.find(tx, "MPI_LA")
    with PartnerClient(partner.archive, known) as client:
        record = record_in(json.loads(client.call("GET", f"/api/handles/{handle}")))
        route = f"/api/handles/{record.text('RIGHTS.set')}"
        signed = record_in(json.loads(client.call("GET", route))).text("RIGHTS.statement")
    assert parse_readers(record.text("RIGHTS.read")) == ["MPI_LA:ann"]
    statement = verify_statement(signed, calls.key_of(known), "1839", tx.now)
    assert (statement.level, statement.readers) == ("restricted", {"MPI_LA:ann": None})
    assert origin.script().get(route).status_code == 404


def test_nobody_rewrites_what_the_archive_keeps(corpus):
    client, headers, handle = corpus.script(), administrator(corpus), handle_of(corpus, LULLABY)
    readers = [{"index": 7010, "type": "RIGHTS.read", "data": "INL_LA:eve"}]
    for method, route, body in [
        ("PUT", handle, URL),
        ("PUT", f"{handle}?index=7010", readers),
        ("PUT", "1839/RIGHTS/1", readers),
        ("DELETE", handle, None),
        ("DELETE", f"{handle}?index=7001", None),
    ]:
        answer = client.request(method, f"/api/handles/{route}", json=body, headers=headers)
        assert (answer.status_code, answer.json()["responseCode"]) == (403, 400), route
    listed = client.get("/api/handles?prefix=1839", headers=headers).json()
    assert (listed["totalCount"], handle in listed["handles"]) == ("10", True)
    assert (
        record_in(client.get(f"/api/handles/{handle}", headers=headers).json()).text("RIGHTS.read")
        == ""
    )


def test_writing_needs_the_present_password_over_https(make_site):
    site = make_site(url="https://archive.example")
    old, new, client = administrator(site), administrator(site), site.app.test_client()

    def put(headers, scheme="https", body=URL):
        url = f"{scheme}://archive.example/api/handles/1839/x"
        return client.put(url, json=body, headers=headers).status_code

    assert [put({}), put(old), put(new, "http"), put(new)] == [401, 401, 403, 201]
    assert put({"Authorization": f"Bearer {site.token('admin')}"}) == 401
    assert put(new, body=[URL[0] | {"data": "x" * 1_000_000}]) == 413
    assert put(new, body=[{"index": 300, "type": "HS_SECKEY", "data": "plain-hush"}]) == 200
    assert not any(b"plain-hush" in file.read_bytes() for file in site.home.glob("data/*.sqlite*"))
    assert put(basic("300%3A1839/x", "plain-hush")) == 403
    site.damlr("handle", "admin", "remove", "ADMIN")
    assert put(new) == 401


def test_guessing_is_cut_off(site, monkeypatch):
    monkeypatch.setattr(
        rate_limits, "HANDLE_PASSWORD_GUESSES", rate_limits.HANDLE_PASSWORD_GUESSES._replace(most=2)
    )
    good, bad = administrator(site), basic("300%3A1839/ADMIN", "guess")
    tries = [site.script().get("/api/prefixes", headers=each) for each in (good, bad, bad, good)]
    assert [answer.status_code for answer in tries] == [200, 401, 401, 429]
    assert tries[-1].headers["Retry-After"] == "300"
    assert site.script(address="192.0.2.9").get("/api/prefixes", headers=good).status_code == 200
