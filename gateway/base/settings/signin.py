import re
from typing import Annotated, Literal

from pydantic import AfterValidator, Field, field_validator

from gateway.base.settings.base import Section
from idp_bridge.names import ATTRIBUTES, OPTIONAL_ATTRIBUTES, REQUIRED_ATTRIBUTES, Profile
from idp_bridge.urls import is_secure_url, is_web_url


def _one_line(value: str) -> str:
    if any(character < " " or character in "\ufffe\uffff" for character in value):
        raise ValueError("write one line, without control characters")
    return value


def _web_url(value: str) -> str:
    if value and not is_web_url(value):
        raise ValueError("write a whole address, like https://archive.example.org/page")
    return value


def _attribute_name(value: str) -> str:
    if value not in ATTRIBUTES and not re.fullmatch(r"[A-Za-z][A-Za-z0-9+.-]*:\S+", value):
        raise ValueError(f"write a URI such as urn:oid:2.5.4.20, or one of {', '.join(ATTRIBUTES)}")
    return value


Line = Annotated[str, Field(max_length=1024), AfterValidator(_one_line)]
Url = Annotated[Line, AfterValidator(_web_url)]
AttributeName = Annotated[Line, AfterValidator(_attribute_name)]
Label = Annotated[str, Field(pattern=r"^[a-z0-9_.-]{1,100}$")]
Mapped = Literal[
    "first_name",
    "last_name",
    "display_name",
    "affiliation",
    "hosting_institute",
    "email",
    "status",
    "scoped_status",
    "classes",
    "user_id",
    "eppn",
]


class ContactSettings(Section):
    kind: Literal["administrative", "technical", "support", "security"]
    email: Line = Field(pattern=r"^[^@\s<>:]+@[^@\s<>]+$")
    given_name: Line = ""
    surname: Line = ""


class IdpSettings(Section):
    """`[saml.idp."ENTITYID"]`: exceptions for one identity provider."""

    profile: Profile | None = None
    allow_sha1: bool = False
    demand_persistent_id: bool = False
    attributes: dict[Mapped, tuple[Line, ...]] = Field(default_factory=dict)

    @field_validator("attributes", mode="before")
    @classmethod
    def _one_or_several(cls, value: object) -> object:
        if not isinstance(value, dict):
            return value
        return {key: [names] if isinstance(names, str) else names for key, names in value.items()}


class SamlSettings(Section):
    """The `[saml]` table: this archive as a service provider."""

    entity_id: Line = Field("", pattern=r"^([A-Za-z][A-Za-z0-9+.-]*:\S+)?$")
    shibboleth_urls: bool = False
    name: Line = ""
    description: Line = ""
    information_url: Url = ""
    privacy_url: Url = ""
    logo_url: Url = ""
    logo_width: int = Field(80, ge=1)
    logo_height: int = Field(60, ge=1)
    organization: Line = ""
    organization_url: Url = ""
    contacts: tuple[ContactSettings, ...] = ()
    categories: tuple[Line, ...] = ()
    sirtfi: bool = False
    required_attributes: tuple[AttributeName, ...] = REQUIRED_ATTRIBUTES
    optional_attributes: tuple[AttributeName, ...] = OPTIONAL_ATTRIBUTES
    subject_id: Literal["any", "subject-id", "pairwise-id", "none"] = "any"
    prefer_persistent_id: bool = True

    discovery_url: Url = ""
    refresh_minutes: int = Field(60, ge=1, le=1440)
    attempts_per_minute: int = Field(600, ge=1)
    extra_attributes: dict[Label, tuple[Line, ...]] = Field(default_factory=dict)
    idp: dict[str, IdpSettings] = Field(default_factory=dict)

    @field_validator("discovery_url")
    @classmethod
    def _secure(cls, value: str) -> str:
        if value and not is_secure_url(value):
            raise ValueError("plain HTTP is accepted on loopback only: use https://")
        return value
