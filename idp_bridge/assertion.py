"""What a response says, in one form for both SAML versions."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from idp_bridge import encryption, xmldoc
from idp_bridge.errors import Problem, SamlError
from idp_bridge.keys import KeyPair
from idp_bridge.xmldoc import Element


@dataclass(frozen=True)
class NameId:
    value: str
    format: str | None = None
    name_qualifier: str | None = None
    sp_name_qualifier: str | None = None

    @classmethod
    def read(cls, node: Element) -> "NameId":
        """From a SAML 2.0 NameID or a SAML 1.1 NameIdentifier."""
        return cls(
            xmldoc.text(node),
            node.get("Format"),
            node.get("NameQualifier"),
            node.get("SPNameQualifier"),
        )

    @classmethod
    def find(cls, parent: Element, keys: Sequence[KeyPair]) -> "NameId | None":
        """The SAML 2.0 NameID in `parent`, plain or encrypted."""
        plain = xmldoc.optional(parent, "saml:NameID")
        if (sealed := xmldoc.optional(parent, "saml:EncryptedID")) is not None:
            if plain is not None:
                raise SamlError(Problem.MALFORMED, "a NameID is sent both plain and encrypted")
            return cls.read(xmldoc.expect(encryption.decrypt(sealed, keys), "saml:NameID"))
        return None if plain is None else cls.read(plain)


Attributes = Mapping[str, tuple[str | NameId, ...]]


def read_value(node: Element, keys: Sequence[KeyPair]) -> str | NameId:
    """An AttributeValue of either SAML version."""
    if (name_id := NameId.find(node, keys)) is not None:
        xmldoc.require_only(node, "saml:NameID", "saml:EncryptedID")
        return name_id
    if xmldoc.children(node, ".//xenc:EncryptedData"):
        raise SamlError(Problem.UNSUPPORTED, "an AttributeValue is encrypted within itself")
    scope = node.get("Scope") if node.tag == xmldoc.tag("saml1:AttributeValue") else None
    return f"{xmldoc.text(node)}@{scope}" if scope else xmldoc.text(node)


def merge_attributes(pairs: Iterable[tuple[str, Iterable[str | NameId]]]) -> Attributes:
    """Join attributes by name: some IdPs repeat the element for each value."""
    merged: dict[str, dict[str | NameId, None]] = {}
    for name, values in pairs:
        merged.setdefault(name, {}).update(dict.fromkeys(v for v in values if v))
    return {name: tuple(values) for name, values in merged.items() if values}


@dataclass(frozen=True)
class Confirmation:
    method: str
    recipient: str | None = None
    in_response_to: str | None = None
    not_before: datetime | None = None
    not_on_or_after: datetime | None = None


@dataclass(frozen=True)
class Authentication:
    confirmations: tuple[Confirmation, ...]
    session_index: str | None = None
    session_ends_at: datetime | None = None
    context: str | None = None  # AuthnContextClassRef, or SAML 1.1's AuthenticationMethod
    authenticated_at: datetime | None = None


@dataclass(frozen=True)
class Assertion:
    id: str
    issuer: str
    issued_at: datetime
    not_before: datetime | None
    not_on_or_after: datetime | None
    audience_restrictions: tuple[tuple[str, ...], ...]
    subject: NameId | None
    authentication: Authentication | None
    attributes: Attributes = field(default_factory=dict)
    # In SAML 1.1, each attribute statement has confirmation methods of its own.
    attribute_confirmations: tuple[tuple[Confirmation, ...], ...] = ()


@dataclass(frozen=True)
class Response:
    """The assertions are verified. The other fields may be unsigned, so use them only to refuse."""

    is_saml2: bool
    assertions: tuple[Assertion, ...]
    issuer: str | None = None
    destination: str | None = None
    in_response_to: str | None = None
    issued_at: datetime | None = None
    is_signed: bool = False

    @property
    def attributes(self) -> Attributes:
        return merge_attributes(pair for a in self.assertions for pair in a.attributes.items())
