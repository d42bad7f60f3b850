"""A person's phone and security key, and their way through the home IdP's pages."""

import hashlib
import json
import secrets

import lxml.html
import pyotp
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from webauthn.helpers import bytes_to_base64url, encode_cbor

from tests.gateway.home_idp.visitors import PASSWORD


def text_of(page, element_id):
    return lxml.html.fromstring(page.text).get_element_by_id(element_id).text_content()


def give_password(browser, url="/idp/factors", name="ada", password=PASSWORD):
    return browser.submit(browser.get(url), username=name, password=password)


class Phone:
    """An authenticator app, which is added to the account at once."""

    def __init__(self, site, browser=None, name="ada"):
        self.site, self.browser = site, browser or site.browser()
        if browser is None:
            give_password(self.browser, name=name)
        page = self.browser.get("/idp/factors/app")
        self.totp = pyotp.TOTP(text_of(page, "key").replace(" ", ""))
        self.first_code = self.code(-1)
        self.page = self.browser.submit(page, code=self.first_code, label="Phone")

    @property
    def recovery_codes(self):
        return text_of(self.page, "recovery-codes").split()

    def code(self, steps_ahead=0):
        return self.totp.at(int(self.site.archive.clock().timestamp()) + 30 * steps_ahead)


class SecurityKey:
    """Answers as a browser with a WebAuthn authenticator would. Keywords spoil one part."""

    def __init__(self, site):
        self.origin, self.count = site.url, 0
        self.id, self.key = secrets.token_bytes(16), ec.generate_private_key(ec.SECP256R1())

    def create(self, page, **spoiled):
        point = self.key.public_key().public_numbers()
        public = {1: 2, 3: -7, -1: 1, -2: point.x.to_bytes(32), -3: point.y.to_bytes(32)}
        client, data = self._data(page, "webauthn.create", **{"flags": 0x41} | spoiled)
        data += bytes(16) + len(self.id).to_bytes(2) + self.id + encode_cbor(public)
        attestation = encode_cbor({"fmt": "none", "attStmt": {}, "authData": data})
        return self._answer(clientDataJSON=client, attestationObject=attestation)

    def get(self, page, **spoiled):
        self.count += 1
        client, data = self._data(page, "webauthn.get", **spoiled)
        signature = self.key.sign(data + hashlib.sha256(client).digest(), ec.ECDSA(hashes.SHA256()))
        return self._answer(clientDataJSON=client, authenticatorData=data, signature=signature)

    def _data(self, page, kind, host="localhost", flags=0x01, **client):
        options = json.loads(lxml.html.fromstring(page.text).xpath("//@data-options")[0])
        usual = {"type": kind, "challenge": options["challenge"], "origin": self.origin}
        data = hashlib.sha256(host.encode()).digest() + bytes([flags]) + self.count.to_bytes(4)
        return json.dumps(usual | client).encode(), data

    def _answer(self, **parts):
        name = bytes_to_base64url(self.id)
        response = {key: bytes_to_base64url(value) for key, value in parts.items()}
        return json.dumps({"id": name, "rawId": name, "type": "public-key", "response": response})
