"""An identity provider that says whatever a test tells it to, and a web server for it.

Its messages are written as text, so that they owe nothing to the code that reads them.
"""

import base64
import functools
import hashlib
import re
import secrets
import ssl
import threading
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit
from xml.sax.saxutils import escape, quoteattr

import pytest
import xmlsec
from lxml import etree

from idp_bridge import bindings, encryption, names
from idp_bridge.errors import SamlError
from idp_bridge.keys import KeyPair
from idp_bridge.metadata.reader import parse_entities
from idp_bridge.names import NS, Profile

SCOPE = "uni.example.org"
PASSWORD = "urn:oasis:names:tc:SAML:2.0:ac:classes:PasswordProtectedTransport"
SAMPLES = Path(__file__).resolve().parents[2].parent / "shared/data/saml"
needs_samples = pytest.mark.skipif(not SAMPLES.is_dir(), reason=f"no real samples in {SAMPLES}")
ALICE = {
    "eduPersonPrincipalName": [f"alice@{SCOPE}"],
    "givenName": ["Alice"],
    "sn": ["Archer"],
    "mail": [f"alice@{SCOPE}"],
    "eduPersonScopedAffiliation": [f"faculty@{SCOPE}"],
}


@functools.cache
def key(name, bits=2048):
    return KeyPair.generate(name, datetime.now(UTC), bits=bits)


@contextmanager
def refused(problem, match=None):
    with pytest.raises(SamlError, match=match) as caught:
        yield
    assert caught.value.problem == problem, caught.value


def b64(data):
    return base64.b64encode(data.encode() if isinstance(data, str) else data).decode()


def stamp(moment):
    return moment.strftime("%Y-%m-%dT%H:%M:%SZ")


def signed(xml, pair, *, sha1=False, uri=None, transforms=()):
    """Sign with xmlsec's own templates."""
    c = xmlsec.constants
    root = etree.fromstring(xml.encode(), etree.XMLParser(huge_tree=True))
    id_name = next(name for name in ("ID", "AssertionID", "ResponseID") if name in root.attrib)
    method = c.TransformRsaSha1 if sha1 else c.TransformRsaSha256
    node = xmlsec.template.create(root, c.TransformExclC14N, method, ns="ds")
    after_issuer = len(root.findall("saml:Issuer", NS))
    root.insert(len(root) if id_name == "AssertionID" else after_issuer, node)
    digest = c.TransformSha1 if sha1 else c.TransformSha256
    reference = xmlsec.template.add_reference(node, digest, uri=uri or "#" + root.get(id_name))
    for transform in (c.TransformEnveloped, *transforms, c.TransformExclC14N):
        xmlsec.template.add_transform(reference, transform)
    context = xmlsec.SignatureContext()
    context.key = xmlsec.Key.from_memory(pair.private_pem, c.KeyDataFormatPem)
    for holder in root.xpath(f"//*[@{id_name}]") if uri else [root]:
        context.register_id(holder, id_name)
    context.sign(node)
    return etree.tostring(root, encoding="unicode")


def feed(entities, pair=None, *, valid_until=None, sha1=False):
    until = f'validUntil="{stamp(valid_until)}"' if valid_until else ""
    xml = (
        f'<md:EntitiesDescriptor xmlns:md="{NS["md"]}" ID="_feed" {until}>'
        f"{''.join(entities)}</md:EntitiesDescriptor>"
    )
    return (signed(xml, pair, sha1=sha1) if pair else xml).encode()


@dataclass
class Question:
    """What the service provider asked. A test alters these to get a wrong answer."""

    audience: str
    recipient: str
    request_id: str
    relay_state: str
    profile: Profile

    @classmethod
    def in_url(cls, url, profile=None):
        query = dict(parse_qsl(urlsplit(url).query))
        if "shire" in query:
            profile = profile or Profile(query["shire"].rpartition("/")[2])
            return cls(query["providerId"], query["shire"], "", query["target"], profile)
        request = bindings.read_redirect(urlsplit(url).query.encode()).unverified
        return cls(
            request.findtext("saml:Issuer", namespaces=NS),
            request.get("AssertionConsumerServiceURL"),
            request.get("ID"),
            query["RelayState"],
            next(each for each in Profile if each.binding == request.get("ProtocolBinding")),
        )


@dataclass
class ScriptedIdp:
    url: str = "https://idp.example.org"
    entity_id: str = "https://idp.example.org/entity"
    name: str = "Example University"
    scopes: tuple = (SCOPE,)
    keys: tuple = field(default_factory=lambda: (key("idp"),))
    extensions: str = ""
    soap_requests: list = field(default_factory=list)
    soap_answers: list = field(default_factory=list)  # functions of the request's ID

    def metadata(self):
        scopes = "".join(
            f'<shibmd:Scope regexp="{str(s.startswith("^")).lower()}">{s}</shibmd:Scope>'
            for s in self.scopes
        )
        keys = "".join(
            '<md:KeyDescriptor use="signing"><ds:KeyInfo><ds:X509Data><ds:X509Certificate>'
            f"{b64(pair.certificate_der)}</ds:X509Certificate></ds:X509Data></ds:KeyInfo>"
            "</md:KeyDescriptor>"
            for pair in self.keys
        )
        extensions = self.extensions and f"<md:Extensions>{self.extensions}</md:Extensions>"
        protocols = names.PROTOCOL_SAML2, names.PROTOCOL_SAML1, names.PROTOCOL_SHIBBOLETH
        prefixes = ("md", "ds", "shibmd", "mdui", "mdattr", "saml")
        return f"""<md:EntityDescriptor {" ".join(f'xmlns:{p}="{NS[p]}"' for p in prefixes)}
          entityID="{self.entity_id}">{extensions}
        <md:IDPSSODescriptor errorURL="{self.url}/help"
          protocolSupportEnumeration="{" ".join(protocols)}">
        <md:Extensions>{scopes}<mdui:UIInfo>
          <mdui:DisplayName xml:lang="en">{escape(self.name)}</mdui:DisplayName>
        </mdui:UIInfo></md:Extensions>{keys}
        <md:ArtifactResolutionService Binding="{names.BINDING_SAML1_SOAP}"
          Location="{self.url}/soap1" index="1"/>
        <md:ArtifactResolutionService Binding="{names.BINDING_SOAP}"
          Location="{self.url}/soap2" index="2"/>
        <md:ArtifactResolutionService Binding="{names.BINDING_SOAP}"
          Location="{self.url}/soap300" index="300"/>
        <md:SingleLogoutService Binding="{names.BINDING_REDIRECT}" Location="{self.url}/logout"/>
        <md:SingleSignOnService Binding="{names.BINDING_SAML1_REQUEST}" Location="{self.url}/sso"/>
        <md:SingleSignOnService Binding="{names.BINDING_REDIRECT}" Location="{self.url}/sso"/>
        </md:IDPSSODescriptor>
        <md:AttributeAuthorityDescriptor protocolSupportEnumeration="{names.PROTOCOL_SAML1}">{keys}
        <md:AttributeService Binding="{names.BINDING_SAML1_SOAP}" Location="{self.url}/query"/>
        </md:AttributeAuthorityDescriptor>
        <md:ContactPerson contactType="support">
          <md:EmailAddress>mailto:helpdesk@{SCOPE}</md:EmailAddress></md:ContactPerson>
        </md:EntityDescriptor>"""

    def entity(self):
        return parse_entities(self.metadata().encode())[0]

    def assertion(self, question, attributes=ALICE, *, at=None, subject="_s1", **options):
        """Unsigned. `attributes` is a mapping, or pairs if a name is to be repeated."""
        at = at or datetime.now(UTC)
        pairs = attributes.items() if isinstance(attributes, dict) else attributes
        write = self._saml2_assertion if question.profile.is_saml2 else self._saml1_assertion
        window = f'NotBefore="{stamp(at)}" NotOnOrAfter="{stamp(at + timedelta(minutes=5))}"'
        return write(question, pairs, at, window, subject, **options)

    def _saml2_assertion(
        self, question, pairs, at, window, subject, persistent=False, context=PASSWORD, since=None
    ):
        attributes = "".join(
            f'<Attribute Name="{names.ATTRIBUTES.get(name, name)}">'
            + "".join(f"<AttributeValue>{escape(value)}</AttributeValue>" for value in values)
            + "</Attribute>"
            for name, values in pairs
        )
        kind = names.NAMEID_PERSISTENT if persistent else names.NAMEID_TRANSIENT
        return f"""<Assertion xmlns="{NS["saml"]}" ID="_{secrets.token_hex()}" Version="2.0"
          IssueInstant="{stamp(at)}"><Issuer>{self.entity_id}</Issuer>
        <Subject><NameID Format="{kind}">{subject}</NameID>
        <SubjectConfirmation Method="{names.CONFIRM_BEARER}"><SubjectConfirmationData
          NotOnOrAfter="{stamp(at + timedelta(minutes=5))}" Recipient="{question.recipient}"
          InResponseTo="{question.request_id}"/></SubjectConfirmation></Subject>
        <Conditions {window}><AudienceRestriction><Audience>{question.audience}</Audience>
        </AudienceRestriction></Conditions>
        <AuthnStatement AuthnInstant="{stamp(since or at)}" SessionIndex="index-of{subject}"
        ><AuthnContext><AuthnContextClassRef>{context}</AuthnContextClassRef></AuthnContext
        ></AuthnStatement>
        <AttributeStatement>{attributes}</AttributeStatement></Assertion>"""

    def _saml1_assertion(self, question, pairs, at, window, subject, authenticates=True):
        def value(name, text):
            if name not in names.SAML1_SCOPED_ATTRIBUTES:
                return f"<AttributeValue>{escape(text)}</AttributeValue>"
            local, _, scope = text.partition("@")
            return f"<AttributeValue Scope={quoteattr(scope)}>{escape(local)}</AttributeValue>"

        method = "artifact" if question.profile.uses_artifact else "bearer"
        about = f"""<Subject><NameIdentifier>{subject}</NameIdentifier><SubjectConfirmation>
          <ConfirmationMethod>urn:oasis:names:tc:SAML:1.0:cm:{method}</ConfirmationMethod>
          </SubjectConfirmation></Subject>"""
        attributes = "".join(
            f'<Attribute AttributeName="{names.SAML1_ATTRIBUTES.get(name, name)}"'
            f' AttributeNamespace="{names.ATTRIBUTE_NAMESPACE_SAML1}">'
            f"{''.join(value(name, text) for text in values)}</Attribute>"
            for name, values in pairs
        )
        statements = (
            f"""<AuthenticationStatement AuthenticationInstant="{stamp(at)}"
          AuthenticationMethod="urn:oasis:names:tc:SAML:1.0:am:password"
        >{about}</AuthenticationStatement>"""
            * authenticates
        )
        if attributes:
            statements += f"<AttributeStatement>{about}{attributes}</AttributeStatement>"
        return f"""<Assertion xmlns="{NS["saml1"]}" AssertionID="_{secrets.token_hex()}"
          Issuer="{self.entity_id}" IssueInstant="{stamp(at)}" MajorVersion="1" MinorVersion="1">
        <Conditions {window}><AudienceRestrictionCondition><Audience>{question.audience}</Audience>
        </AudienceRestrictionCondition></Conditions>{statements}</Assertion>"""

    def response(self, question, content, *, soap_id=None, status="Success", detail=None):
        """Unsigned. `detail` is a second-level status of SAML 2.0, such as NoAuthnContext."""
        issued = re.search('IssueInstant="[^"]*"', content)
        common = issued[0] if issued else f'IssueInstant="{stamp(datetime.now(UTC))}"'
        if question.profile.is_saml2:
            prefix = "urn:oasis:names:tc:SAML:2.0:status:"
            inner = f'<p:StatusCode Value="{prefix}{detail}"/>' if detail else ""
            return f"""<p:Response xmlns:p="{NS["samlp"]}" ID="_{secrets.token_hex()}" {common}
              Version="2.0" Destination="{question.recipient}" InResponseTo="{question.request_id}"
            ><Issuer xmlns="{NS["saml"]}">{self.entity_id}</Issuer><p:Status><p:StatusCode
              Value="{prefix}{status}">{inner}</p:StatusCode></p:Status>{content}</p:Response>"""
        address = f'InResponseTo="{soap_id}"' if soap_id else f'Recipient="{question.recipient}"'
        return f"""<p:Response xmlns:p="{NS["saml1p"]}" ResponseID="_{secrets.token_hex()}" {common}
          MajorVersion="1" MinorVersion="1" {address}><p:Status><p:StatusCode Value="p:{status}"/>
        </p:Status>{content}</p:Response>"""

    def sign(self, xml, **options):
        return signed(xml, self.keys[-1], **options)

    def encrypted(self, xml, certificate, **options):
        sealed = encryption.encrypt(etree.fromstring(xml), certificate, **options)
        return etree.tostring(sealed, encoding="unicode")

    def artifact(self, profile, index=2):
        prefix = b"\0\4" + index.to_bytes(2) if profile.is_saml2 else b"\0\1"
        source = hashlib.sha1(self.entity_id.encode()).digest()
        return b64(prefix + source + secrets.token_bytes(20))

    def answer(self, question, content, *, finish=None, finish_wrapper=str, **options):
        """The fields that the browser brings back. `finish` gets the Response, and may sign it."""

        def response(soap_id=None):
            return (finish or self.sign)(
                self.response(question, content, soap_id=soap_id, **options)
            )

        def artifact_response(soap_id):
            return finish_wrapper(
                f'<p:ArtifactResponse xmlns:p="{NS["samlp"]}" ID="_{secrets.token_hex()}"'
                ' Version="2.0"'
                f' IssueInstant="{stamp(datetime.now(UTC))}" InResponseTo="{soap_id}">'
                f'<Issuer xmlns="{NS["saml"]}">{self.entity_id}</Issuer><p:Status><p:StatusCode'
                f' Value="{names.STATUS_SUCCESS}"/></p:Status>{response()}</p:ArtifactResponse>'
            )

        profile = question.profile
        state = {"RelayState" if profile.is_saml2 else "TARGET": question.relay_state}
        if not profile.uses_artifact:
            return state | {"SAMLResponse": b64(response())}
        self.soap_answers.append(artifact_response if profile.is_saml2 else response)
        return state | {"SAMLart": self.artifact(profile)}

    def handle(self, request):
        self.soap_requests.append(request)
        message = etree.fromstring(request.body)[0][0]
        if not self.soap_answers:
            return 503, {}, ""
        body = self.soap_answers.pop(0)(message.get("ID") or message.get("RequestID"))
        envelope = f'<S:Envelope xmlns:S="{NS["soap"]}"><S:Body>{body}</S:Body></S:Envelope>'
        return 200, {"Content-Type": "text/xml"}, envelope


def tls_context(pair, folder, client=None):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    (folder / "server.pem").write_bytes(pair.to_pem())
    context.load_cert_chain(folder / "server.pem")
    if client:
        context.verify_mode = ssl.CERT_REQUIRED
        context.load_verify_locations(cadata=client.certificate_der)
    return context


@contextmanager
def web_server(handle, tls=None):
    """Yield its URL. `handle(request)` returns a status, headers, and a body or its chunks."""

    class Handler(BaseHTTPRequestHandler):
        def respond(self):
            self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            status, headers, body = handle(self)
            self.send_response(status)
            for name, value in headers.items():
                self.send_header(name, value)
            self.end_headers()
            for chunk in [body] if isinstance(body, str | bytes) else body:
                self.wfile.write(chunk.encode() if isinstance(chunk, str) else chunk)

        do_GET = do_POST = respond  # noqa: N815

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.handle_error = lambda *_: None  # clients hang up on purpose
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=[0.005], daemon=True).start()
        try:
            yield f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


@contextmanager
def scripted_idp(tls=None, **options):
    idp = ScriptedIdp(**options)
    with web_server(idp.handle, tls) as idp.url:
        yield idp
