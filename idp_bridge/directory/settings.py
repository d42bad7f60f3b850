"""How to reach one directory, and where its people are."""

from pathlib import Path
from typing import Annotated, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, field_validator, model_validator

from idp_bridge.directory.names import dn_key, is_within


def _checked_dn(dn: str) -> str:
    dn_key(dn)
    return dn


Dn = Annotated[str, AfterValidator(_checked_dn)]
AttributeName = Annotated[str, Field(pattern=r"^[A-Za-z][A-Za-z0-9-]*$")]
AttributeNames = tuple[AttributeName, ...]


class AttributeSources(BaseModel):
    """For each of a person's fields, the LDAP attributes to try; the first with a value wins."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    first_name: AttributeNames = ("givenName",)
    last_name: AttributeNames = ("sn",)
    affiliation: AttributeNames = ("o",)
    hosting_institute: AttributeNames = ("damlrHostingInstitute",)
    email: AttributeNames = ("mail",)
    status: AttributeNames = ("eduPersonAffiliation", "damlrStatus")
    classes: AttributeNames = ("damlrClass",)


class DirectorySettings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    name: str = Field(min_length=1)
    url: str
    ca_file: Path | None = None
    bind_dn: Dn | None = None
    password_file: Path | None = None
    timeout_seconds: int = Field(default=5, ge=1, le=60)

    people_base: Dn | None = None
    people_filter: str = "(objectClass=person)"
    identifier_attribute: AttributeName = "uid"
    name_attributes: AttributeNames = ()
    attributes: AttributeSources = AttributeSources()

    guests_base: Dn | None = None
    overlay_base: Dn | None = None
    groups: dict[str, Dn] = {}

    @field_validator("url")
    @classmethod
    def _is_ldap_url(cls, url: str) -> str:
        parts = urlsplit(url)
        is_bare = parts.path in ("", "/") and not parts.query and parts.username is None
        if parts.scheme not in ("ldap", "ldaps") or not parts.hostname or not is_bare:
            raise ValueError("write ldaps://HOST[:PORT], or ldap://HOST[:PORT] for StartTLS")
        if parts.port == 0:
            raise ValueError("the port cannot be 0")
        return url

    @field_validator("people_filter")
    @classmethod
    def _is_filter(cls, text: str) -> str:
        # Imported late, as in `dn_key`.
        from ldap3.core.exceptions import LDAPException
        from ldap3.operation.search import parse_filter

        try:
            parse_filter(text, None, True, True, None, False)  # type: ignore[no-untyped-call]
        except LDAPException as error:
            raise ValueError("write an LDAP filter, such as (objectClass=person)") from error
        return text

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if (self.bind_dn is None) != (self.password_file is None):
            raise ValueError("bind_dn and password_file go together")
        if self.guests_base and not self.bind_dn:
            raise ValueError("guests_base needs a bind_dn that may write there")
        if not (self.people_base or self.guests_base or self.overlay_base or self.groups):
            raise ValueError("give people_base, guests_base, overlay_base or groups")
        inner = [dn_key(base) for base in (self.guests_base, self.overlay_base) if base]
        if self.people_base and any(is_within(dn_key(self.people_base), base) for base in inner):
            raise ValueError("people_base must lie outside guests_base and overlay_base")
        if len(inner) == 2 and (is_within(*inner) or is_within(*reversed(inner))):
            raise ValueError("guests_base and overlay_base must be separate branches")
        return self
