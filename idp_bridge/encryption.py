"""XML Encryption as SAML 2.0 uses it: AES, with the key sent under RSA-OAEP.

The ciphers are called directly, so that a message can never make us fetch a key or its
content from elsewhere, and so that the plain text goes through our own parser.
"""

import base64
import secrets
from collections.abc import Sequence
from xml.sax.saxutils import quoteattr

from cryptography.exceptions import InvalidTag, UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import padding, rsa
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from cryptography.hazmat.primitives.padding import PKCS7

from idp_bridge import xmldoc
from idp_bridge.errors import Problem, SamlError, quoted
from idp_bridge.keys import KeyPair, key_info, public_key
from idp_bridge.names import NS
from idp_bridge.xmldoc import Element, children, element, one, optional

AES128_GCM = NS["xenc11"] + "aes128-gcm"
AES256_GCM = NS["xenc11"] + "aes256-gcm"
AES128_CBC = NS["xenc"] + "aes128-cbc"
AES256_CBC = NS["xenc"] + "aes256-cbc"
RSA_OAEP_MGF1P = NS["xenc"] + "rsa-oaep-mgf1p"
RSA_OAEP = NS["xenc11"] + "rsa-oaep"

# Key lengths in bytes, best cipher first.
CIPHERS = {
    AES256_GCM: 32,
    NS["xenc11"] + "aes192-gcm": 24,
    AES128_GCM: 16,
    AES256_CBC: 32,
    NS["xenc"] + "aes192-cbc": 24,
    AES128_CBC: 16,
}
MAX_ENCRYPTED_KEYS = 4

_HASHES: dict[str, type[hashes.HashAlgorithm]] = {
    NS["ds"] + "sha1": hashes.SHA1,
    NS["xenc"] + "sha256": hashes.SHA256,
    NS["xenc"] + "sha512": hashes.SHA512,
    NS["xenc11"] + "mgf1sha1": hashes.SHA1,
    NS["xenc11"] + "mgf1sha256": hashes.SHA256,
    NS["xenc11"] + "mgf1sha512": hashes.SHA512,
}


def encrypt(
    node: Element,
    certificate: bytes,
    *,
    cipher: str = AES256_GCM,
    wrapper: str = "saml:EncryptedAssertion",
) -> Element:
    recipient = public_key(certificate)
    if not isinstance(recipient, rsa.RSAPublicKey):
        raise SamlError(Problem.BAD_KEY, "only an RSA key can be encrypted to")
    key = secrets.token_bytes(CIPHERS[cipher])
    method = element("xenc:EncryptionMethod", Algorithm=RSA_OAEP_MGF1P)
    wrapped = _cipher_data(recipient.encrypt(key, _oaep(method)))
    return element(
        wrapper,
        element(
            "xenc:EncryptedData",
            element("xenc:EncryptionMethod", Algorithm=cipher),
            element(
                "ds:KeyInfo", element("xenc:EncryptedKey", method, key_info(certificate), wrapped)
            ),
            _cipher_data(_seal(cipher, key, xmldoc.serialize(node))),
            Type=NS["xenc"] + "Element",
        ),
    )


def decrypt(wrapper: Element, keys: Sequence[KeyPair]) -> Element:
    """The element inside an encrypted assertion, attribute or ID. Anyone can have written it."""
    data = one(wrapper, "xenc:EncryptedData")
    cipher = one(data, "xenc:EncryptionMethod").get("Algorithm", "")
    if cipher not in CIPHERS:
        raise SamlError(Problem.WEAK_ALGORITHM, f"the cipher {quoted(cipher)} is not accepted")
    offers = children(data, "ds:KeyInfo/xenc:EncryptedKey") + children(wrapper, "xenc:EncryptedKey")
    if len(offers) > MAX_ENCRYPTED_KEYS:
        raise SamlError(Problem.TOO_LARGE, f"more than {MAX_ENCRYPTED_KEYS} encrypted keys")
    sealed = _cipher_value(data)
    for offer in offers:
        scheme, wrapped = _oaep(one(offer, "xenc:EncryptionMethod")), _cipher_value(offer)
        for own in keys:
            try:
                key = own.private_key.decrypt(wrapped, scheme)
                return _parse_in_place_of(wrapper, _unseal(cipher, key, sealed))
            except (ValueError, InvalidTag, UnsupportedAlgorithm, SamlError):
                # One answer for every cause: telling them apart would be a padding oracle.
                continue
    raise SamlError(
        Problem.UNDECRYPTABLE,
        f"none of our keys decrypts the {xmldoc.local_name(wrapper)}:"
        " it was altered, or its sender has outdated metadata of ours",
    )


def _oaep(method: Element) -> padding.OAEP:
    algorithm = method.get("Algorithm")
    if algorithm not in (RSA_OAEP_MGF1P, RSA_OAEP):
        raise SamlError(
            Problem.WEAK_ALGORITHM, f"the key transport {quoted(algorithm)} is not RSA-OAEP"
        )
    mask = optional(method, "xenc11:MGF") if algorithm == RSA_OAEP else None
    label = optional(method, "xenc:OAEPparams")
    return padding.OAEP(
        mgf=padding.MGF1(_hash(mask)),
        algorithm=_hash(optional(method, "ds:DigestMethod")),
        label=None if label is None else xmldoc.decode_base64(xmldoc.text(label), "OAEPparams"),
    )


def _hash(method: Element | None) -> hashes.HashAlgorithm:
    # SHA-1 is the standard's default here, and OAEP does not rest on collision resistance.
    name = NS["ds"] + "sha1" if method is None else method.get("Algorithm", "")
    if name not in _HASHES:
        raise SamlError(Problem.WEAK_ALGORITHM, f"{quoted(name)} is not accepted in RSA-OAEP")
    return _HASHES[name]()


def _seal(cipher: str, key: bytes, plain: bytes) -> bytes:
    if cipher.endswith("gcm"):
        nonce = secrets.token_bytes(12)
        return nonce + AESGCM(key).encrypt(nonce, plain, None)
    vector, padder = secrets.token_bytes(16), PKCS7(128).padder()
    encryptor = Cipher(algorithms.AES(key), modes.CBC(vector)).encryptor()
    return vector + encryptor.update(padder.update(plain) + padder.finalize())


def _unseal(cipher: str, key: bytes, sealed: bytes) -> bytes:
    if len(key) != CIPHERS[cipher]:
        raise ValueError("wrong key length")
    if cipher.endswith("gcm"):
        return AESGCM(key).decrypt(sealed[:12], sealed[12:], None)
    decryptor = Cipher(algorithms.AES(key), modes.CBC(sealed[:16])).decryptor()
    padded = decryptor.update(sealed[16:]) + decryptor.finalize()
    # Unlike PKCS #7, XML Encryption fixes only the last byte of the padding.
    if not padded or not 1 <= padded[-1] <= 16:
        raise ValueError("bad padding")
    return padded[: -padded[-1]]


def _parse_in_place_of(wrapper: Element, plain: bytes) -> Element:
    """The plain text may use prefixes that were declared around the encrypted element."""
    if plain.startswith(b"<?xml "):
        plain = plain.partition(b"?>")[2]
    declarations = " ".join(
        f"xmlns{':' + prefix if prefix else ''}={quoteattr(uri)}"
        for prefix, uri in wrapper.nsmap.items()
    )
    return one(xmldoc.parse(f"<plain {declarations}>".encode() + plain + b"</plain>"), "*")


def _cipher_data(value: bytes) -> Element:
    return element("xenc:CipherData", element("xenc:CipherValue", base64.b64encode(value).decode()))


def _cipher_value(node: Element) -> bytes:
    value = one(node, "xenc:CipherData/xenc:CipherValue")
    return xmldoc.decode_base64(xmldoc.text(value), "a CipherValue")
