"""From a provider's claims to DAM-LR's attributes and userID.

A person is the issuer and `sub`. One issuer has a federation ID to itself, so `sub` can stand in
the userID as it is. But `sub` has case and a userID has not, so any `sub` that could be taken for
another is replaced by a digest.
"""

import hashlib
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from idp_bridge import names
from idp_bridge.assertion import NameId
from idp_bridge.errors import Problem, SamlError
from idp_bridge.sp.identity import DEFAULT_MAP, Identifier, IdentifierKind, Identity, identify
from idp_bridge.sp.trust import TrustedIdp

DEFAULT_CLAIMS = {
    "first_name": ("given_name",),
    "last_name": ("family_name",),
    "display_name": ("name",),
    "affiliation": ("organization_name",),
    "hosting_institute": (),
    "email": ("email",),
    "status": ("eduperson_affiliation",),
    "scoped_status": (
        "eduperson_scoped_affiliation",
        "voperson_external_affiliation",
        "affiliation",
    ),
    "classes": ("groups", "isMemberOf", "eduperson_entitlement", "entitlements"),
    "eppn": ("eduperson_principal_name", "eppn"),
}
# Users can often choose these themselves, and so could take over the rights of somebody else.
NO_IDENTIFIERS = ("email", "preferred_username", "nickname", "name")

_ORCID_WITH_X = r"(?:[0-9]{4}-){3}[0-9]{3}X"
_READABLE = re.compile(rf"{_ORCID_WITH_X}|(?!(?i:{_ORCID_WITH_X})\Z)[a-z0-9][a-z0-9._-]{{0,127}}")


def identifier_of(issuer: str, subject: str) -> str:
    if _READABLE.fullmatch(subject):
        return subject
    return "~" + hashlib.sha256(f"{issuer}\n{subject}".encode()).hexdigest()[:40]


def identity_in(
    idp: TrustedIdp, claims: Mapping[str, Any], mapping: Mapping[str, Sequence[str]]
) -> Identity:
    """The values pass through the same checks and limits as those of a SAML assertion."""
    found = {
        target: [text for name in mapping.get(target, usual) for text in _texts(claims, name)]
        for target, usual in DEFAULT_CLAIMS.items()
    }
    # CILogon joins several with semicolons.
    found["scoped_status"] = [each for text in found["scoped_status"] for each in text.split(";")]
    if claims.get("email_verified") in (False, "false"):
        found["email"] = [each for each in found["email"] if each != claims.get("email")]
    if not idp.scope:
        # A proxy passes on the status from any institution. It gives nobody that domain's rights.
        scoped = found.pop("scoped_status")
        found["status"] += [each.partition("@")[0] for each in scoped if "@" in each]
        del found["eppn"]
    subject = NameId(claims["sub"], names.NAMEID_PERSISTENT)
    attributes = {DEFAULT_MAP[target][0]: tuple(values) for target, values in found.items()}
    identity = identify(replace(idp, attribute_map={}), "", subject, attributes)
    user_id = f"{idp.federation_id}:{identifier_of(idp.entity_id, subject.value)}"
    aliases = (each for each in identity.identifiers if each.kind is IdentifierKind.EPPN)
    return replace(identity, identifiers=(Identifier(IdentifierKind.SUB, user_id), *aliases))


def _texts(claims: Mapping[str, Any], name: str) -> Iterator[str]:
    """A name with dots may lead into an object, as Keycloak's `realm_access.roles` does."""
    value: Any = claims.get(name)
    if value is None:
        value = claims
        for part in name.split("."):
            value = value.get(part) if isinstance(value, dict) else None
    elsewhere = claims.get("_claim_names")
    is_withheld = isinstance(elsewhere, dict) and name in elsewhere
    if value is None and (is_withheld or (name == "groups" and claims.get("hasgroups"))):
        # Going on without it could leave out the value that a DENY matches.
        raise SamlError(Problem.TOO_LARGE, f"the provider sent a link in place of the claim {name}")
    for each in value if isinstance(value, list) else [value]:
        if isinstance(each, str):
            yield each.encode(errors="replace").decode()  # JSON allows half a surrogate pair
        elif isinstance(each, int):
            yield str(each).lower()
