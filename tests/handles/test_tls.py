"""TLS as Handle.Net has it: a certificate with no host name, and renegotiation for the client's."""

import base64
import json
import socket
import ssl
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from urllib.parse import quote

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization

from handles import Handle, HandleError
from handles.client import HandleClient, UnreachableError
from handles.credentials import parse_credentials
from handles.records import Value
from tests.handles.server import handle_server
from tests.peers import free_port, self_signed
from tests.peers.fronts import apache

HANDLE = Handle("1839", "a")
FRONT = """# a2enmod ssl proxy proxy_http headers
<VirtualHost *:443>
    SSLEngine on
    SSLProtocol {protocol}
    SSLCertificateFile /etc/ssl/archive.example.org.crt
    SSLCertificateKeyFile /etc/ssl/private/archive.example.org.key
    SSLCACertificateFile {client}
    <Location /api/>
        SSLVerifyClient require
        RequestHeader set Authorization "Basic {password}"
        ProxyPass {server}/api/
    </Location>
</VirtualHost>
"""


def issued(folder, name, issuer=None, *, is_authority=False):
    """With no host name, as a Handle server's own. It is self-signed unless there is an issuer."""
    files = self_signed(folder, name)
    key, signer = (
        serialization.load_pem_private_key(each.key_path.read_bytes(), None)
        for each in (files, issuer or files)
    )
    subject = x509.Name.from_rfc4514_string(f"CN={name}")
    above = x509.load_pem_x509_certificate(issuer.path.read_bytes()).subject if issuer else subject
    now, day = datetime.now(UTC), timedelta(days=1)
    builder = x509.CertificateBuilder(above, subject, key.public_key(), 1, now - day, now + day)
    if is_authority:
        builder = builder.add_extension(x509.BasicConstraints(True, None), critical=True)
    made = builder.sign(signer, hashes.SHA256())
    files.path.write_bytes(made.public_bytes(serialization.Encoding.PEM))
    return files


def gets_a_ticket(credentials, port):
    plain = socket.create_connection(("127.0.0.1", port), 30)
    with credentials.tls_context().wrap_socket(plain) as connection:
        return connection.session.has_ticket


@pytest.mark.parametrize("protocol", ["TLSv1.2", "TLSv1.3"])
def test_a_client_certificate_is_given_when_the_server_asks_after_the_request(tmp_path, protocol):
    own, admin, port = issued(tmp_path, "anonymous"), self_signed(tmp_path, "admin"), free_port()
    given = {
        "handle_server_url": f"https://127.0.0.1:{port}",
        "server_certificate": "anonymous.crt",
        "certificate_only": "admin.crt",
        "private_key": "admin.key",
    }
    credentials = parse_credentials(json.dumps(given), tmp_path / "credentials.json")
    with handle_server() as server:
        pair = f"{quote(str(server.admin.username))}:{server.admin.password}"
        password = base64.b64encode(pair.encode()).decode()
        front = FRONT.format(
            protocol=protocol, client=admin.path, password=password, server=server.url
        )
        with apache(front, port, own, free_port()):
            with HandleClient(credentials) as client:
                client.create(HANDLE, [Value(1, "URL", "https://a.example/")])
                assert client.get(HANDLE).texts("URL") == ["https://a.example/"]
            without = replace(credentials, certificate=None)
            with HandleClient(without) as client, pytest.raises(UnreachableError):
                client.get(HANDLE)
            if protocol == "TLSv1.2":
                # Apache renegotiates in full even if there is a ticket, while Handle.Net does not.
                assert gets_a_ticket(without, port)
                assert not gets_a_ticket(credentials, port)


@pytest.mark.parametrize("form", ["pem", "der", "utf-16", "utf-8-sig"])
def test_a_certificate_with_no_host_name_is_trusted_only_by_its_pin(tmp_path, form):
    own, pin = issued(tmp_path, "anonymous"), tmp_path / "pin"
    text = own.path.read_text()
    saved = {"pem": text.encode(), "der": ssl.PEM_cert_to_DER_cert(text)}
    pin.write_bytes(saved.get(form) or text.replace("\n", "\r\n").encode(form))
    with handle_server(certificate=own) as server:
        as_authority = replace(server.admin, verify=own.path)
        with HandleClient(as_authority) as client, pytest.raises(UnreachableError, match="CERT"):
            client.get(HANDLE)
        pinned = replace(server.admin, server_certificate=pin, verify=False)
        with HandleClient(pinned) as client:
            assert (client.get(HANDLE), pinned.verified_tls) == (None, True)


@pytest.mark.parametrize("is_signed_by_it", [False, True])
def test_no_other_certificate_passes_for_the_pinned_one(tmp_path, is_signed_by_it):
    pinned = issued(tmp_path, "handles", is_authority=True)
    other = issued(tmp_path, "anonymous", pinned if is_signed_by_it else None)
    with handle_server(certificate=other) as server:
        credentials = replace(server.admin, server_certificate=pinned.path, verify=False)
        complaint = "not the one in" if is_signed_by_it else "CERTIFICATE_VERIFY_FAILED"
        with HandleClient(credentials) as client, pytest.raises(UnreachableError, match=complaint):
            client.create(HANDLE, [])
        assert server.writes() == []


@pytest.mark.parametrize("copies", [0, 2])
def test_a_pin_is_one_certificate(tmp_path, copies):
    (tmp_path / "pin").write_text(self_signed(tmp_path, "admin").path.read_text() * copies)
    given = {"handle_server_url": "https://h.example", "username": "300:1839/A", "password": "x"}
    text = json.dumps(given | {"server_certificate": "pin"})
    with pytest.raises(HandleError, match="unusable"):
        parse_credentials(text, tmp_path / "credentials.json").tls_context()
