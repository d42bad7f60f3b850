"""From what an IdP asserts to DAM-LR's attributes and userID.

No IdP can name another's user. Every identifier stands under the federation ID of the IdP's
source, and within that ID it is one of:

- `name@scope`, with a scope that the metadata gives this IdP (the first `@` divides them);
- `~digest`, of a persistent NameID together with its issuer;
- a bare name, only where one institution has the federation ID to itself.

Other characters, `@` and `~` among them, are percent-encoded within a name, so that the three
forms never meet and no two names fold to the same case.
"""

import hashlib
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from urllib.parse import quote

from idp_bridge import names
from idp_bridge.assertion import Attributes, NameId
from idp_bridge.errors import Problem, SamlError, quoted
from idp_bridge.sp.scopes import lists_compound, speaks_for
from idp_bridge.sp.trust import TrustedIdp

MAX_IDENTIFIER_LENGTH = 248
MAX_VALUE_LENGTH = 1024
MAX_VALUES = 1000
EXTRA_PREFIX = "saml."  # of the keys in `attribute_map` whose values are kept as they came

_CLAIMS = "http://schemas.xmlsoap.org/ws/2005/05/identity/claims/"
# Where each thing is read from, unless the IdP's `attribute_map` says otherwise.
DEFAULT_MAP = {
    "first_name": ("givenName", _CLAIMS + "givenname"),
    "last_name": ("sn", _CLAIMS + "surname"),
    "display_name": ("displayName", "cn"),
    "affiliation": ("o",),
    "hosting_institute": ("damlrHostingInstitute",),
    "email": ("mail", _CLAIMS + "emailaddress"),
    "status": ("eduPersonAffiliation", "eduPersonPrimaryAffiliation"),
    "scoped_status": ("eduPersonScopedAffiliation",),
    "classes": ("damlrClass", "isMemberOf", "eduPersonEntitlement"),
    "user_id": ("damlrUserID",),
    "eppn": ("eduPersonPrincipalName",),
}
_DIRECTORY_NAMES = {
    uri: name for table in (names.ATTRIBUTES, names.SAML1_ATTRIBUTES) for name, uri in table.items()
}
_SUBJECT_ID = re.compile(r"[A-Za-z0-9][A-Za-z0-9=-]{0,126}@.+")
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]+")


class IdentifierKind(StrEnum):
    """In order of preference."""

    SUB = "sub"  # OpenID Connect's
    USER_ID = "user-id"
    SUBJECT_ID = "subject-id"
    EPPN = "eppn"
    PAIRWISE_ID = "pairwise-id"
    PERSISTENT_ID = "persistent-id"


@dataclass(frozen=True)
class Identifier:
    kind: IdentifierKind
    user_id: str


@dataclass(frozen=True)
class Identity:
    """Every attribute is a tuple: any of them may come with several values, or none."""

    identifiers: tuple[Identifier, ...]
    scopes: tuple[str, ...]
    first_name: tuple[str, ...]
    last_name: tuple[str, ...]
    display_name: tuple[str, ...]
    affiliation: tuple[str, ...]
    hosting_institute: tuple[str, ...]
    email: tuple[str, ...]
    status: tuple[str, ...]
    classes: tuple[str, ...]
    ignored: tuple[str, ...]  # a sentence for each value that was not believed
    extra: tuple[tuple[str, tuple[str, ...]], ...] = ()  # further attributes, each with its name

    @property
    def user_id(self) -> str:
        return self.identifiers[0].user_id


def directory_name(name: str) -> str:
    """`mail` for either SAML version's name of it. Other names stay as they are."""
    return _DIRECTORY_NAMES.get(name, name)


def identify(
    idp: TrustedIdp, sp_entity_id: str, subject: NameId | None, attributes: Attributes
) -> Identity:
    claims = _Claims(idp, attributes)
    identifiers = tuple(dict.fromkeys(claims.identifiers(sp_entity_id, subject)))
    if not identifiers:
        causes = "".join(f"; {cause}" for cause in claims.ignored)
        raise SamlError(
            Problem.NO_IDENTIFIER,
            "the IdP sent no usable subject-id, eduPersonPrincipalName, pairwise-id or persistent"
            f" NameID; it sent {quoted(sorted(map(directory_name, attributes)), 600)}{causes}",
        )
    scoped_status = [name for name, _ in claims.scoped("scoped_status")]
    homes = tuple(v for v in claims.texts("schacHomeOrganization") if claims.accept_scope(v, v))
    scopes = tuple(dict.fromkeys(claims.scopes))
    host = (idp.federation_id,) if idp.owns_federation_id else homes or scopes[:1]
    return Identity(
        identifiers=identifiers,
        scopes=scopes,
        first_name=claims.texts("first_name"),
        last_name=claims.texts("last_name"),
        display_name=claims.texts("display_name"),
        # Someone with no scope, such as a guest, only has an account there.
        affiliation=claims.texts("affiliation") or ((idp.entity.name,) if scopes else ()),
        hosting_institute=claims.texts("hosting_institute") or host or (idp.entity.name,),
        email=claims.texts("email"),
        status=tuple(dict.fromkeys(v.lower() for v in (*claims.texts("status"), *scoped_status))),
        classes=claims.texts("classes"),
        ignored=tuple(claims.ignored),
        extra=tuple((k, claims.texts(k)) for k in idp.attribute_map if k.startswith(EXTRA_PREFIX)),
    )


class _Claims:
    """Reads attributes, noting the scopes that were verified and the values that were not."""

    def __init__(self, idp: TrustedIdp, attributes: Attributes) -> None:
        self._idp = idp
        self._attributes = attributes
        self.scopes: list[str] = []
        self.ignored: list[str] = []

    def identifiers(self, sp_entity_id: str, subject: NameId | None) -> Iterator[Identifier]:
        for kind, found in (
            (IdentifierKind.USER_ID, self._asserted_user_id()),
            (IdentifierKind.SUBJECT_ID, self._scoped_identifier("subject-id")),
            (IdentifierKind.EPPN, self._scoped_identifier("eppn")),
            (IdentifierKind.PAIRWISE_ID, self._scoped_identifier("pairwise-id")),
            (IdentifierKind.PERSISTENT_ID, self._persistent_ids(sp_entity_id, subject)),
        ):
            for identifier in found:
                if len(identifier) > MAX_IDENTIFIER_LENGTH:
                    self.ignored.append(f"the {kind} is too long")
                else:
                    yield Identifier(kind, f"{self._idp.federation_id}:{identifier}")

    def texts(self, target: str) -> tuple[str, ...]:
        """Values fit to show: one line each, with accents composed."""
        lines = (_CONTROLS.sub(" ", value).strip() for value in self._strings(target))
        return tuple(dict.fromkeys(unicodedata.normalize("NFC", line) for line in lines if line))

    def scoped(self, target: str) -> Iterator[tuple[str, str]]:
        for value in self.texts(target):
            name, _, scope = value.partition("@")
            if name and self.accept_scope(scope, value):
                yield name, scope

    def accept_scope(self, scope: str, value: str) -> bool:
        # Rules name domains, so of a scope with an @ only the last half can count as verified.
        domain = scope.rpartition("@")[2]
        is_verified = speaks_for(self._idp, domain)
        if not (is_verified if domain == scope else lists_compound(self._idp, scope)):
            self.ignored.append(f"{quoted(value)} is not in a scope of this IdP")
            return False
        if is_verified:
            self.scopes.append(domain.lower())
        return True

    def _values(self, target: str) -> list[str | NameId]:
        wanted = self._idp.attribute_map.get(target) or DEFAULT_MAP.get(target, (target,))
        return [
            value
            for source in wanted
            for name, values in self._attributes.items()
            if directory_name(name) == directory_name(source)
            for value in values
        ]

    def _strings(self, target: str) -> list[str]:
        texts = (v if isinstance(v, str) else v.value for v in self._values(target))
        values = list(dict.fromkeys(texts))
        # Refuse, since dropping values could drop the one that a DENY matches.
        if len(values) > MAX_VALUES or any(len(value) > MAX_VALUE_LENGTH for value in values):
            raise SamlError(
                Problem.TOO_LARGE,
                f"{target} has over {MAX_VALUES} values, or one over {MAX_VALUE_LENGTH} characters",
            )
        return values

    def _single(self, target: str) -> list[str]:
        values = self._strings(target)
        if len({value.lower() for value in values}) > 1:
            # Going on under another identifier would escape a DENY that names one of these.
            raise SamlError(
                Problem.NO_IDENTIFIER, f"{target} must have one value, not {quoted(values)}"
            )
        return values[:1]

    def _asserted_user_id(self) -> Iterator[str]:
        for value in self._single("user_id"):
            prefix, colon, name = value.partition(":")
            if not self._idp.owns_federation_id:
                self.ignored.append("an IdP that shares its federation ID cannot assert a userID")
            elif not colon:
                yield from self._name(value)
            elif prefix.lower() == self._idp.federation_id.lower():
                yield from self._name(name)
            else:
                self.ignored.append(f"{quoted(value)} is not under {self._idp.federation_id}")

    def _scoped_identifier(self, target: str) -> Iterator[str]:
        for value in self._single(target):
            if "@" not in value or (target != "eppn" and not _SUBJECT_ID.fullmatch(value)):
                self.ignored.append(f"the {target} {quoted(value)} is not of the form name@scope")
            else:
                yield from self._name(value)

    def _name(self, value: str) -> Iterator[str]:
        name, at, scope = value.partition("@")
        encoded = quote(name, safe="=+'").replace("~", "%7E")
        if not name or (at and not self.accept_scope(scope, value)):
            return
        dropped = not at or scope.lower() == (self._idp.scope or "").lower()
        yield encoded if dropped else f"{encoded}@{scope.lower()}"

    def _persistent_ids(self, sp_entity_id: str, subject: NameId | None) -> Iterator[str]:
        issuer = self._idp.entity_id
        candidates = [subject] if subject and subject.format == names.NAMEID_PERSISTENT else []
        self._strings("eduPersonTargetedID")  # for its limits
        for value in self._values("eduPersonTargetedID"):
            candidates.append(NameId(value) if isinstance(value, str) else value)
        for name_id in candidates:
            ours = name_id.sp_name_qualifier in (None, sp_entity_id)
            if not ours or name_id.name_qualifier not in (None, issuer):
                self.ignored.append("a persistent NameID is qualified for another IdP or service")
            elif name_id.value and name_id.format in (None, names.NAMEID_PERSISTENT):
                yield "~" + hashlib.sha256(f"{issuer}\n{name_id.value}".encode()).hexdigest()[:40]
