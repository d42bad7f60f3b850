"""SOAP 1.1 envelopes for the back channel."""

from idp_bridge import xmldoc
from idp_bridge.errors import Problem, SamlError, quoted
from idp_bridge.names import NS
from idp_bridge.xmldoc import Element, element

CONTENT_TYPE = "text/xml; charset=utf-8"
ACTION = "http://www.oasis-open.org/committees/security"


def wrap(message: Element) -> bytes:
    # Joined as bytes, so that nothing can disturb a signature inside.
    opening = f'<soap:Envelope xmlns:soap="{NS["soap"]}"><soap:Body>'.encode()
    return opening + xmldoc.serialize(message) + b"</soap:Body></soap:Envelope>"


def fault(reason: str) -> bytes:
    """An envelope that blames the client. Send it with status 500."""
    node = element("soap:Fault")
    for name, value in (("faultcode", "soap:Client"), ("faultstring", reason)):
        node.append(child := node.makeelement(name))
        child.text = value
    return wrap(node)


def unwrap(data: bytes) -> Element:
    """The one message in an envelope, as it was received."""
    return body_of(xmldoc.parse(data))


def body_of(envelope: Element) -> Element:
    message = xmldoc.one(xmldoc.one(xmldoc.expect(envelope, "soap:Envelope"), "soap:Body"), "*")
    if message.tag == xmldoc.tag("soap:Fault"):
        reason = quoted(message.findtext("faultstring"))
        raise SamlError(Problem.REFUSED_BY_IDP, f"the answer is a SOAP fault: {reason}")
    return message
