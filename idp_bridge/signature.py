"""Enveloped XML signatures, as both SAML versions profile them."""

import re
from collections.abc import Sequence
from functools import lru_cache

import xmlsec
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import rsa

from idp_bridge import xmldoc
from idp_bridge.errors import Problem, SamlError, quoted
from idp_bridge.keys import MIN_RSA_BITS, KeyPair, PublicKey, key_info, public_key
from idp_bridge.names import NS
from idp_bridge.xmldoc import Element, children, element, local_name, one, optional

_C = xmlsec.constants

RSA_SHA256 = _C.TransformRsaSha256.href or ""

_METHODS = {
    method.href: method
    for method in (
        _C.TransformRsaSha256,
        _C.TransformRsaSha384,
        _C.TransformRsaSha512,
        _C.TransformEcdsaSha256,
        _C.TransformEcdsaSha384,
        _C.TransformEcdsaSha512,
        _C.TransformRsaSha1,
    )
}
_DIGESTS = {
    digest.href
    for digest in (_C.TransformSha256, _C.TransformSha384, _C.TransformSha512, _C.TransformSha1)
}
_SHA1 = {_C.TransformRsaSha1.href, _C.TransformSha1.href}
_CANONICAL_FORMS = {
    form.href
    for form in (
        _C.TransformExclC14N,
        _C.TransformExclC14NWithComments,
        _C.TransformInclC14N,
        _C.TransformInclC14NWithComments,
    )
}
# Parties old enough to need SHA-1 often have keys of this size too.
_MIN_LEGACY_RSA_BITS = 1024
# Narrower than xs:ID, so that an ID can never be read as an XPointer expression.
_PLAIN_ID = re.compile(r"[\w.:-]{1,256}", re.ASCII)
_SAML1_IDS = {
    xmldoc.tag("saml1:Assertion"): "AssertionID",
    xmldoc.tag("saml1p:Request"): "RequestID",
    xmldoc.tag("saml1p:Response"): "ResponseID",
}


def is_signed(node: Element) -> bool:
    """Whether the element claims a signature. Only `verify` says that it is good."""
    return optional(node, "ds:Signature") is not None


def sign(node: Element, key: KeyPair) -> Element:
    """A signed copy (RSA-SHA256), with the signature where the element's schema wants it."""
    signed = xmldoc.parse(data := xmldoc.serialize(node), max_bytes=len(data))
    id_name = _id_name(signed)
    template = element(
        "ds:Signature",
        element(
            "ds:SignedInfo",
            element("ds:CanonicalizationMethod", Algorithm=_C.TransformExclC14N.href),
            element("ds:SignatureMethod", Algorithm=RSA_SHA256),
            element(
                "ds:Reference",
                element(
                    "ds:Transforms",
                    element("ds:Transform", Algorithm=_C.TransformEnveloped.href),
                    element("ds:Transform", Algorithm=_C.TransformExclC14N.href),
                ),
                element("ds:DigestMethod", Algorithm=_C.TransformSha256.href),
                element("ds:DigestValue"),
                URI="#" + xmldoc.attribute(signed, id_name),
            ),
        ),
        element("ds:SignatureValue"),
    )
    signed.insert(_signature_position(signed), template)
    context = xmlsec.SignatureContext()
    context.key = _signing_key(key.private_pem)
    context.register_id(signed, id_name)
    context.sign(template)
    template.append(key_info(key.certificate_der))
    return signed


def verify(node: Element, certificates: Sequence[bytes], *, allow_sha1: bool = False) -> Element:
    """Return what the element's own signature covers, as a document of its own.

    Read only from the result. It has no parent and no signature, so nothing in reach of it was
    left unsigned. Keys come from `certificates` alone, never from the message.
    """
    alone = xmldoc.parse(data := xmldoc.serialize(node), max_bytes=len(data))
    verify_document(alone, certificates, allow_sha1=allow_sha1)
    return alone


def verify_document(
    root: Element, certificates: Sequence[bytes], *, allow_sha1: bool = False
) -> None:
    """`verify` without the copy, for a large document. The signature is taken out of `root`."""
    signature = optional(root, "ds:Signature")
    if signature is None:
        raise SamlError(Problem.UNSIGNED, f"the {local_name(root)} is not signed")
    _check_shape(signature, root, allow_sha1)
    for key in _usable_keys(certificates, allow_sha1):
        context = xmlsec.SignatureContext()
        context.key = key
        try:
            if root.get(_id_name(root)):
                context.register_id(root, _id_name(root))
            context.verify(signature)
        except xmlsec.Error:
            continue
        root.remove(signature)
        return
    raise SamlError(
        Problem.BAD_SIGNATURE,
        f"the signature on the {local_name(root)} fits no trusted key:"
        " it was altered, or signed with another key",
    )


def sign_bytes(data: bytes, key: KeyPair) -> bytes:
    """A detached RSA-SHA256 signature, for the Redirect binding."""
    context = xmlsec.SignatureContext()
    context.key = _signing_key(key.private_pem)
    return context.sign_binary(data, _C.TransformRsaSha256)


def verify_bytes(
    data: bytes,
    signature: bytes,
    algorithm: str,
    certificates: Sequence[bytes],
    *,
    allow_sha1: bool = False,
) -> None:
    _check_algorithm(algorithm, algorithm in _METHODS, allow_sha1)
    for key in _usable_keys(certificates, allow_sha1):
        context = xmlsec.SignatureContext()
        context.key = key
        try:
            context.verify_binary(data, _METHODS[algorithm], signature)
        except xmlsec.Error:
            continue
        return
    raise SamlError(Problem.BAD_SIGNATURE, "the signature on the URL fits no trusted key")


def _id_name(node: Element) -> str:
    return _SAML1_IDS.get(str(node.tag), "ID")


def _signature_position(node: Element) -> int:
    if node.tag == xmldoc.tag("saml1:Assertion"):
        return len(node)
    return len(children(node, "saml:Issuer")) + len(children(node, "saml1p:RespondWith"))


def _check_shape(signature: Element, root: Element, allow_sha1: bool) -> None:
    # An Object may hold a Manifest, whose references xmlsec would follow.
    if signature.find(".//ds:Object", NS) is not None:
        raise SamlError(Problem.BAD_SIGNATURE, "the signature carries an Object")
    if any(map(len, children(signature, "ds:SignatureValue"))):
        raise SamlError(Problem.BAD_SIGNATURE, "the SignatureValue holds more than text")
    signed_info = one(signature, "ds:SignedInfo")
    reference = one(signed_info, "ds:Reference")
    own_id, uri = root.get(_id_name(root), ""), reference.get("URI")
    if uri != "" and not (uri == "#" + own_id and _PLAIN_ID.fullmatch(own_id)):
        raise SamlError(
            Problem.BAD_SIGNATURE,
            f"the signature covers {quoted(uri)}, not the {local_name(root)} that holds it",
        )
    steps = [step.get("Algorithm") for step in children(reference, "ds:Transforms/*")]
    if (
        steps[:1] != [_C.TransformEnveloped.href]
        or len(steps) > 2
        or not _CANONICAL_FORMS.issuperset(steps[1:])
    ):
        raise SamlError(Problem.BAD_SIGNATURE, f"the transforms {quoted(steps)} are not accepted")
    for holder, accepted in (
        (one(signed_info, "ds:CanonicalizationMethod"), _CANONICAL_FORMS),
        (one(signed_info, "ds:SignatureMethod"), _METHODS),
        (one(reference, "ds:DigestMethod"), _DIGESTS),
    ):
        algorithm = xmldoc.attribute(holder, "Algorithm")
        _check_algorithm(algorithm, algorithm in accepted, allow_sha1)


def _check_algorithm(algorithm: str, known: bool, allow_sha1: bool) -> None:
    if not known:
        raise SamlError(Problem.WEAK_ALGORITHM, f"{quoted(algorithm)} is not accepted")
    if algorithm in _SHA1 and not allow_sha1:
        raise SamlError(
            Problem.WEAK_ALGORITHM, "the signature uses SHA-1, which is not turned on for its maker"
        )


def _usable_keys(certificates: Sequence[bytes], legacy: bool) -> list[xmlsec.Key]:
    usable = []
    refusal = SamlError(Problem.BAD_KEY, "the metadata lists no signing key")
    for der in certificates:
        try:
            _check_size(public_key(der), legacy)
        except SamlError as error:
            refusal = error
        else:
            usable.append(_verifying_key(der))
    if not usable:
        raise refusal
    return usable


def _check_size(key: PublicKey, legacy: bool) -> None:
    least = 256
    if isinstance(key, rsa.RSAPublicKey):
        least = _MIN_LEGACY_RSA_BITS if legacy else MIN_RSA_BITS
    if key.key_size < least:
        raise SamlError(
            Problem.WEAK_ALGORITHM, f"the signing key has {key.key_size} bits; {least} are needed"
        )


@lru_cache(maxsize=512)
def _verifying_key(der: bytes) -> xmlsec.Key:
    pem = public_key(der).public_bytes(
        serialization.Encoding.PEM, serialization.PublicFormat.SubjectPublicKeyInfo
    )
    return xmlsec.Key.from_memory(pem, _C.KeyDataFormatPem)


@lru_cache(maxsize=16)
def _signing_key(pem: bytes) -> xmlsec.Key:
    return xmlsec.Key.from_memory(pem, _C.KeyDataFormatPem)
