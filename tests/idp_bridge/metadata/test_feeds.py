import gzip
from datetime import UTC, datetime, timedelta

import pytest

from idp_bridge.errors import Problem
from idp_bridge.metadata.download import NotFoundError, download, query_mdq
from idp_bridge.metadata.feed import only_entity, read_signed_feed, read_trusted_feed
from idp_bridge.tls import Tls
from tests.idp_bridge.scripted import ScriptedIdp, b64, feed, key, refused, tls_context, web_server

NOW = datetime(2027, 1, 1, tzinfo=UTC)
NEXT_WEEK = NOW + timedelta(days=7)


def entity(name, /, **options):
    options.setdefault("scopes", (f"{name}.example",))
    return ScriptedIdp(entity_id=f"urn:{name}", **options).metadata()


def read(data, **options):
    certificates = [key("next").certificate_der, key("federation").certificate_der]
    return read_signed_feed(data, certificates, NOW, max_validity=timedelta(days=28), **options)


def signed_feed(*entities, pair="federation", valid_until=NEXT_WEEK, **options):
    return feed(entities or [entity("a")], pair and key(pair), valid_until=valid_until, **options)


def ids(found):
    return [each.entity_id for each in found]


def test_a_signed_feed_gives_its_idps_its_own_expiry():
    found = read(signed_feed(entity("a"), entity("b")))
    assert ids(found.identity_providers) == ["urn:a", "urn:b"]
    assert {each.valid_until for each in found.identity_providers} == {NEXT_WEEK}


@pytest.mark.parametrize(
    ("change", "problem", "words"),
    [
        ({"pair": None}, Problem.UNSIGNED, "not signed"),
        ({"pair": "stranger"}, Problem.BAD_SIGNATURE, "another key"),
        ({"sha1": True}, Problem.WEAK_ALGORITHM, "SHA-1"),
        ({"valid_until": NOW}, Problem.EXPIRED, "expired at 2027-01-01"),
        ({"valid_until": None}, Problem.EXPIRED, "no validUntil"),
        ({"valid_until": NOW + timedelta(days=29)}, Problem.EXPIRED, "28 days"),
    ],
)
def test_a_bad_feed_is_refused_with_the_reason(change, problem, words):
    with refused(problem, words):
        read(signed_feed(**change))


def test_a_tampered_feed_is_refused():
    with refused(Problem.BAD_SIGNATURE):
        read(signed_feed().replace(b"a.example", b"b.example"))


def test_an_entity_hidden_in_the_signature_is_not_read():
    hidden = f"<ds:KeyInfo>{entity('evil')}</ds:KeyInfo></ds:Signature>".encode()
    found = read(signed_feed().replace(b"</ds:Signature>", hidden))
    assert ids(found.identity_providers) == ["urn:a"]


def test_broken_entities_do_not_spoil_a_feed():
    found = read(
        signed_feed(
            entity("date").replace("entityID", 'validUntil="soon" entityID'),
            entity("old").replace("entityID", 'validUntil="2020-01-01T00:00:00Z" entityID'),
            entity("garbled").replace(b64(key("idp").certificate_der), "not base64!"),
            entity("keyless", keys=()),
            entity("plain", url="http://idp.example.org"),
            entity("script", url="javascript:alert(1)//"),
            entity("a"),
            entity("a", name="Impostor"),
        )
    )
    assert [each.name for each in found.identity_providers] == ["Example University"]
    broken = ["date", "old", "garbled", "keyless", "plain", "script", "a"]
    assert ids(found.skipped) == [f"urn:{name}" for name in broken]


def test_an_inner_group_shortens_the_validity_of_its_members():
    inner = feed([entity("b")], valid_until=NOW + timedelta(days=1)).decode()
    found = read(signed_feed(entity("a"), inner.replace("_feed", "_inner")))
    assert [(each.valid_until - NOW).days for each in found.identity_providers] == [7, 1]


def test_unknown_roles_are_passed_over():
    role = '<md:RoleDescriptor protocolSupportEnumeration="urn:ws-fed"><x/></md:RoleDescriptor>'
    data = entity("a").replace("<md:IDPSSO", role + "<md:IDPSSO").encode()
    assert ids(read_trusted_feed(data, NOW).identity_providers) == ["urn:a"]


def test_an_encryption_key_cannot_sign():
    data = entity("a").replace('use="signing"', 'use="encryption"').encode()
    assert read_trusted_feed(data, NOW).skipped[0].reason == "it lists no signing certificate"


@pytest.mark.parametrize(
    ("scopes", "one"),
    [([()], True), ([("x.org",), ("x.org",)], True), ([("x.org",), ()], False), ([(), ()], False)],
)
def test_what_counts_as_one_institution(scopes, one):
    entities = [entity(f"e{number}", scopes=each) for number, each in enumerate(scopes)]
    assert read_trusted_feed(feed(entities), NOW).is_one_institution is one


def test_a_download_is_conditional_and_may_be_compressed():
    def handle(request):
        if request.headers["If-None-Match"] == '"v1"' and request.headers["If-Modified-Since"]:
            return 304, {}, b""
        stamps = {"ETag": '"v1"', "Last-Modified": "Fri, 01 Jan 2027 00:00:00 GMT"}
        return 200, stamps | {"Content-Encoding": "gzip"}, gzip.compress(b"<a/>")

    with web_server(handle) as url:
        first = download(url, Tls())
        assert (first.data, download(url, Tls(), first.version).data) == (b"<a/>", None)


@pytest.mark.parametrize(
    "answer",
    [
        ({"Content-Length": "999999999999"}, b""),
        ({}, b" " * 2000),
        ({"Content-Encoding": "gzip"}, gzip.compress(b" " * 2000)),
    ],
    ids=["announced", "unannounced", "compressed"],
)
def test_an_oversized_download_is_refused(answer):
    with web_server(lambda _: (200, *answer)) as url, refused(Problem.TOO_LARGE):
        download(url, Tls(), max_bytes=1000)


def test_a_download_verifies_tls(tmp_path):
    tls = tls_context(key("stranger"), tmp_path)
    with web_server(lambda _: (200, {}, "<a/>"), tls) as url, refused(Problem.UNREACHABLE, "CERT"):
        download(url, Tls())


def test_a_redirect_to_plain_http_is_not_followed(monkeypatch):
    with web_server(lambda _: (302, {"Location": "/plain"}, "")) as url:
        monkeypatch.setattr(
            "idp_bridge.metadata.download.is_secure_url", lambda u: "plain" not in u
        )
        with refused(Problem.UNTRUSTED_CHANNEL):
            download(url, Tls())


def test_mdq_asks_for_one_entity_and_takes_no_other():
    def handle(request):
        known = request.path == "/mdq/entities/https%3A%2F%2Fa.example%2Fidp"
        return (200, {}, signed_feed()) if known else (404, {}, "")

    with web_server(handle) as url:
        answer = read(query_mdq(f"{url}/mdq/", "https://a.example/idp", Tls()).data)
        with pytest.raises(NotFoundError):
            query_mdq(f"{url}/mdq", "urn:unknown", Tls())
    assert only_entity(answer, "urn:a").entity_id == "urn:a"
    with refused(Problem.WRONG_ISSUER):
        only_entity(answer, "https://a.example/idp")
