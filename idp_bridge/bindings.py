"""The SAML bindings that carry a message in a URL or a form."""

import base64
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from urllib.parse import quote, unquote_plus, urlencode

from idp_bridge import names, signature, xmldoc
from idp_bridge.errors import Problem, SamlError
from idp_bridge.keys import KeyPair
from idp_bridge.xmldoc import MAX_MESSAGE_BYTES, Element

MAX_REDIRECT_BYTES = 64 * 1024

_MESSAGE_FIELDS = ("SAMLRequest", "SAMLResponse")
_SIGNED_FIELDS = (*_MESSAGE_FIELDS, "RelayState", "SigAlg")


def with_query(url: str, query: Mapping[str, str] | str) -> str:
    """Add to a URL that may already have a query."""
    encoded = query if isinstance(query, str) else urlencode(query, quote_via=quote)
    return url + ("&" if "?" in url else "?") + encoded


def redirect_url(
    location: str, message: Element, *, relay_state: str | None = None, key: KeyPair | None = None
) -> str:
    """The HTTP-Redirect binding, signed if a key is given."""
    deflated = zlib.compress(xmldoc.serialize(message), wbits=-15)
    fields = {_field_for(message): base64.b64encode(deflated).decode()}
    if relay_state:
        fields["RelayState"] = relay_state
    if key:
        fields["SigAlg"] = signature.RSA_SHA256
        signed = signature.sign_bytes(urlencode(fields, quote_via=quote).encode(), key)
        fields["Signature"] = base64.b64encode(signed).decode()
    return with_query(location, fields)


def post_fields(message: Element, *, relay_state: str | None = None) -> dict[str, str]:
    """The form fields of the HTTP-POST binding."""
    fields = {_field_for(message): base64.b64encode(xmldoc.serialize(message)).decode()}
    return fields | ({"RelayState": relay_state} if relay_state else {})


@dataclass(frozen=True)
class Onward:
    """Where the browser goes next: by redirect, or by posting `fields`."""

    url: str
    fields: Mapping[str, str] | None = None


def carry(
    binding: str, url: str, message: Element, key: KeyPair | None, relay_state: str | None
) -> Onward:
    """For the browser to carry to `url`, by Redirect or POST. It is signed if a key is given."""
    if binding == names.BINDING_REDIRECT:
        return Onward(redirect_url(url, message, relay_state=relay_state, key=key))
    posted = signature.sign(message, key) if key else message
    return Onward(url, post_fields(posted, relay_state=relay_state))


@dataclass(frozen=True)
class Received:
    """A message from a browser. `unverified` serves to find out whose keys to verify it with."""

    unverified: Element
    relay_state: str | None
    url_signature: tuple[bytes, bytes, str] | None = None

    @property
    def is_signed(self) -> bool:
        return self.url_signature is not None or signature.is_signed(self.unverified)

    def verify(self, certificates: Sequence[bytes], *, allow_sha1: bool = False) -> Element:
        if self.url_signature is None:
            return signature.verify(self.unverified, certificates, allow_sha1=allow_sha1)
        signature.verify_bytes(*self.url_signature, certificates, allow_sha1=allow_sha1)
        return self.unverified


def read_redirect(query: bytes) -> Received:
    """Read the raw query string: the signature is over the sender's own percent-encoding."""
    raw: dict[str, str] = {}
    for pair in query.decode("latin-1").split("&"):
        name, _, value = pair.partition("=")
        if name in raw and name in (*_SIGNED_FIELDS, "Signature"):
            raise SamlError(Problem.MALFORMED, f"the URL has {name} twice")
        raw[name] = value
    fields = {name: unquote_plus(value) for name, value in raw.items()}
    message = xmldoc.parse(_inflate(_message_bytes(fields)))
    if "Signature" not in fields:
        return Received(message, fields.get("RelayState"))
    covered = "&".join(f"{name}={raw[name]}" for name in _SIGNED_FIELDS if name in raw)
    signed = xmldoc.decode_base64(fields["Signature"], "Signature")
    url_signature = (covered.encode("latin-1"), signed, fields.get("SigAlg", ""))
    return Received(message, fields.get("RelayState"), url_signature)


def read_post(form: Mapping[str, str]) -> Received:
    return Received(xmldoc.parse(_message_bytes(form)), form.get("RelayState"))


def _field_for(message: Element) -> str:
    return "SAMLResponse" if xmldoc.local_name(message).endswith("Response") else "SAMLRequest"


def _message_bytes(fields: Mapping[str, str]) -> bytes:
    present = [name for name in _MESSAGE_FIELDS if name in fields]
    if len(present) != 1:
        raise SamlError(Problem.MALFORMED, "expected either SAMLRequest or SAMLResponse")
    if len(fields[present[0]]) > 2 * MAX_MESSAGE_BYTES:
        raise SamlError(Problem.TOO_LARGE, f"the message is over {MAX_MESSAGE_BYTES:,} bytes")
    return xmldoc.decode_base64(fields[present[0]], present[0])


def _inflate(data: bytes) -> bytes:
    try:
        inflated = zlib.decompressobj(wbits=-15).decompress(data, MAX_REDIRECT_BYTES + 1)
    except zlib.error as error:
        raise SamlError(Problem.MALFORMED, "the message in the URL is not deflated") from error
    if len(inflated) > MAX_REDIRECT_BYTES:
        raise SamlError(Problem.TOO_LARGE, f"the message is over {MAX_REDIRECT_BYTES:,} bytes")
    return inflated
