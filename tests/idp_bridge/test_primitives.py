import base64
import secrets
import zlib
from datetime import UTC, datetime, timedelta
from urllib.parse import quote

import pytest
import xmlsec
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from idp_bridge import bindings, discovery, encryption, logout, messages, signature, xmldoc
from idp_bridge.artifacts import Artifact
from idp_bridge.assertion import NameId
from idp_bridge.errors import Problem, SamlError
from idp_bridge.keys import KeyPair, read_certificates
from idp_bridge.names import NS
from idp_bridge.urls import is_secure_url
from tests.idp_bridge.scripted import b64, key, refused, signed
from tests.idp_bridge.sp.journey import memory

quick = settings(derandomize=True, max_examples=150, deadline=None)
C = xmlsec.constants
ASSERTION = f'<Assertion xmlns="{NS["saml"]}" ID="_a"><Issuer>Dvořák</Issuer></Assertion>'


def verify(xml, pair=None, **options):
    certificates = [(pair or key("idp")).certificate_der]
    return signature.verify(xmldoc.parse(xml.encode()), certificates, **options)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize(
    "xml",
    [
        '<!DOCTYPE a [<!ENTITY e SYSTEM "absent.txt">]><a>&e;</a>',
        '<!DOCTYPE a [<!ENTITY e "x"><!ENTITY f "&e;&e;">]><a b="&f;"/>',
        '<!DOCTYPE a SYSTEM "absent.dtd"><a/>',
    ],
)
def test_a_dtd_is_refused_in_any_encoding(xml, encoding):
    with refused(Problem.MALFORMED, "DOCTYPE"):
        xmldoc.parse(xml.encode(encoding))


def test_size_and_depth_are_bounded():
    with refused(Problem.TOO_LARGE):
        xmldoc.parse(b"<a>" + b" " * xmldoc.MAX_MESSAGE_BYTES + b"</a>")
    with refused(Problem.MALFORMED, "depth"):
        xmldoc.parse(b"<a>" * 300 + b"</a>" * 300)


def test_text_is_read_whole():
    assert xmldoc.text(xmldoc.parse(b"<a> al<!-- -->i<?x y?>c<![CDATA[e]]>\n</a>")) == "alice"


@pytest.mark.parametrize(
    "value", ["2026-01-02T03:04:05Z", "2026-01-02T04:04:05.0000000+01:00", "2026-01-02T03:04:05"]
)
def test_times_are_read_as_utc(value):
    assert xmldoc.parse_instant(value) == datetime(2026, 1, 2, 3, 4, 5, tzinfo=UTC)


@pytest.mark.parametrize("value", ["", "2026-01-02", "2026-13-01T00:00:00Z"])
def test_other_times_are_refused(value):
    with refused(Problem.MALFORMED):
        xmldoc.parse_instant(value)


@quick
@given(st.binary(max_size=80))
def test_readers_raise_only_their_own_error(data):
    for read in (
        xmldoc.parse,
        bindings.read_redirect,
        read_certificates,
        lambda raw: bindings.read_redirect(b"SAMLRequest=" + quote(b64(raw)).encode()),
        lambda raw: Artifact.parse(b64(b"\0\7" + raw)),
    ):
        with pytest.raises(SamlError):
            read(b"\1" + data if read is xmldoc.parse else data)


@quick
@given(st.integers(0, 65535), st.text(min_size=1, alphabet=st.characters(codec="utf-8")))
def test_artifacts_survive_line_breaks_and_unescaped_plus_signs(index, entity_id):
    for artifact in (Artifact.new_saml2(entity_id, index), Artifact.new_saml1(entity_id)):
        text = str(artifact).replace("+", " ")
        assert Artifact.parse(f"{text[:20]}\r\n{text[20:]}\n") == artifact


def test_a_key_pair_is_read_back_and_a_mismatch_is_named():
    assert KeyPair.from_pem(key("sp").to_pem()).certificate == key("sp").certificate
    with refused(Problem.BAD_KEY, "another key"):
        KeyPair.from_pem(key("sp").private_pem + key("idp").certificate_pem)
    with refused(Problem.BAD_KEY, "2048"):
        KeyPair.from_pem(key("small", 1024).to_pem())


def test_a_certificate_is_read_however_it_was_saved():
    pem, der = key("sp").certificate_pem.decode(), key("sp").certificate_der
    for data in (der, pem.encode("utf-8-sig"), pem.replace("\n", "\r\n").encode("utf-16")):
        assert read_certificates(data) == (der,)


def test_what_is_verified_has_no_surroundings_and_no_signature():
    holder = xmldoc.parse(f"<a>{signed(ASSERTION, key('idp'))}<b/></a>".encode())
    covered = signature.verify(holder[0], [key("idp").certificate_der])
    assert (covered.getparent(), len(covered)) == (None, 1)


def test_a_key_inside_the_message_is_not_trusted():
    theirs = signature.sign(xmldoc.parse(ASSERTION.encode()), key("stranger"))
    with refused(Problem.BAD_SIGNATURE):
        signature.verify(theirs, [key("idp").certificate_der])


def test_a_signature_over_a_part_is_refused():
    with refused(Problem.BAD_SIGNATURE, "covers '#_part'"):
        verify(signed(ASSERTION.replace("<Issuer", '<Issuer ID="_part"'), key("idp"), uri="#_part"))


def test_further_transforms_and_objects_are_refused():
    with refused(Problem.BAD_SIGNATURE, "transforms"):
        verify(signed(ASSERTION, key("idp"), transforms=[C.TransformInclC14N11]))
    with refused(Problem.BAD_SIGNATURE, "Object"):
        verify(
            signed(ASSERTION, key("idp")).replace("</ds:Signature>", "<ds:Object/></ds:Signature>")
        )


def test_a_shared_secret_algorithm_is_refused():
    with refused(Problem.WEAK_ALGORITHM):
        verify(signed(ASSERTION, key("idp")).replace("rsa-sha256", "hmac-sha256"))


def test_a_small_key_counts_as_legacy():
    xml = signed(ASSERTION, key("small", 1024))
    with refused(Problem.WEAK_ALGORITHM, "1024 bits"):
        verify(xml, key("small", 1024))
    assert verify(xml, key("small", 1024), allow_sha1=True).get("ID") == "_a"


def encrypted_by_xmlsec(cipher, bits, transport=C.TransformRsaOaep):
    """The assertion takes its namespace from around it, as some IdPs' do."""
    holder = etree.fromstring(
        f'<s:EncryptedAssertion xmlns:s="{NS["saml"]}"><s:Assertion>Dvořák</s:Assertion>'
        "</s:EncryptedAssertion>"
    )
    data = xmlsec.template.encrypted_data_create(holder, cipher, type=C.TypeEncElement, ns="xenc")
    xmlsec.template.encrypted_data_ensure_cipher_value(data)
    info = xmlsec.template.encrypted_data_ensure_key_info(data, ns="ds")
    offer = xmlsec.template.add_encrypted_key(info, transport)
    xmlsec.template.encrypted_data_ensure_cipher_value(offer)
    xmlsec.template.add_key_name(xmlsec.template.encrypted_data_ensure_key_info(offer), "sp")
    recipient = xmlsec.Key.from_memory(key("sp").certificate_pem, C.KeyDataFormatCertPem)
    recipient.name = "sp"
    manager = xmlsec.KeysManager()
    manager.add_key(recipient)
    context = xmlsec.EncryptionContext(manager)
    context.key = xmlsec.Key.from_binary_data(C.KeyDataAes, secrets.token_bytes(bits // 8))
    context.encrypt_xml(data, holder[0])
    return etree.fromstring(etree.tostring(holder))


@pytest.mark.parametrize("bits", [128, 192, 256])
@pytest.mark.parametrize("mode", ["Cbc", "Gcm"])
def test_what_xmlsec_encrypts_is_decrypted(mode, bits):
    sealed = encrypted_by_xmlsec(getattr(C, f"TransformAes{bits}{mode}"), bits)
    plain = encryption.decrypt(sealed, [key("next"), key("sp")])
    assert (plain.tag, plain.text) == (xmldoc.tag("saml:Assertion"), "Dvořák")


def test_rsa_without_oaep_is_refused():
    with refused(Problem.WEAK_ALGORITHM):
        encryption.decrypt(
            encrypted_by_xmlsec(C.TransformAes128Gcm, 128, C.TransformRsaPkcs1), [key("sp")]
        )


@pytest.mark.parametrize("cipher", [encryption.AES128_CBC, encryption.AES128_GCM])
def test_every_damage_to_the_cipher_text_gets_the_same_answer(cipher):
    node = xmldoc.parse(ASSERTION.encode())
    sealed = encryption.encrypt(node, key("sp").certificate_der, cipher=cipher)
    value = xmldoc.one(sealed, "xenc:EncryptedData/xenc:CipherData/xenc:CipherValue")
    raw, answers = base64.b64decode(value.text), set()
    for damaged in (raw[:-1], raw[:16], b"", bytes(16) + raw[16:], raw[:-17] + b"\xff" * 17):
        value.text = b64(damaged)
        with pytest.raises(SamlError) as caught:
            encryption.decrypt(sealed, [key("sp")])
        answers.add(caught.value.args)
    assert [problem for problem, _ in answers] == [Problem.UNDECRYPTABLE]


def test_a_message_in_a_url_cannot_inflate_without_bound():
    bomb = quote(b64(zlib.compress(b" " * 10_000_000, wbits=-15)))
    with refused(Problem.TOO_LARGE):
        bindings.read_redirect(f"SAMLRequest={bomb}".encode())


HERE = "https://sp.example.org/logout"


def logout_query(*, pair="idp", issuer="urn:idp", destination=HERE, age=0):
    issued = datetime.now(UTC) - timedelta(minutes=age)
    request = messages.logout_request(
        issuer, destination, issued, name_id=NameId("_s1"), session_index="i1"
    )
    url = bindings.redirect_url(HERE, request, relay_state="a b", key=pair and key(pair))
    return url.partition("?")[2]


def read_logout(query, first_use=None):
    return logout.read_request(
        bindings.read_redirect(query.encode()),
        logout.Sender("urn:idp", [key("idp").certificate_der]),
        destination=HERE,
        keys=[],
        now=datetime.now(UTC),
        first_use=first_use or memory(),
    )


def test_a_signed_logout_request_is_read_once():
    query, first_use = logout_query(), memory()
    request = read_logout(query, first_use)
    assert (request.name_id, request.session_indexes) == (NameId("_s1"), ("i1",))
    with refused(Problem.REPLAYED):
        read_logout(query, first_use)


@pytest.mark.parametrize(
    ("change", "problem"),
    [
        ({"pair": None}, Problem.UNSIGNED),
        ({"pair": "stranger"}, Problem.BAD_SIGNATURE),
        ({"issuer": "urn:other"}, Problem.WRONG_ISSUER),
        ({"destination": "https://other.example.org/"}, Problem.WRONG_RECIPIENT),
        ({"age": 20}, Problem.EXPIRED),
    ],
)
def test_other_logout_requests_are_refused(change, problem):
    with refused(problem):
        read_logout(logout_query(**change))


def test_a_urls_signature_covers_the_relay_state_and_leaves_no_room_for_a_second_message():
    with refused(Problem.BAD_SIGNATURE):
        read_logout(logout_query().replace("a%20b", "other"))
    with refused(Problem.MALFORMED, "twice"):
        read_logout(logout_query() + "&" + logout_query(pair=None))


@pytest.mark.parametrize(
    ("url", "secure"),
    [
        ("https://idp.example.org/", True),
        ("http://localhost:8080/", True),
        ("http://[::1]/", True),
        ("http://idp.example.org/", False),
        ("http://127.0.0.1.example.org/", False),
        ("http://127.0.0.1@example.org/", False),
        ("http://example.org\\@127.0.0.1/", False),
        ("javascript:alert(1)", False),
    ],
)
def test_which_addresses_are_secure(url, secure):
    assert is_secure_url(url) is secure


def test_search_ignores_case_and_accents():
    words = discovery.search_words("Tromsø, ŁÓDŹ & Gießen-İzmir 東京")
    assert words == ["tromso", "lodz", "giessen", "izmir", "東京"]
