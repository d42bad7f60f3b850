from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from gateway.base.settings.base import Section
from idp_bridge.directory.settings import DirectorySettings
from idp_bridge.home.release import Detail
from policies.names import parse_domain, parse_name


class GuestSettings(Section):
    """The `[home.guests]` table."""

    registration: Literal["closed", "approval", "open"] = "closed"
    require_host: bool = False
    account_days: int | None = Field(None, ge=1, le=36_500)


class HomeSettings(Section):
    """The `[home]` table: the archive's own identity provider."""

    scope: str | None = None
    academic: bool = True
    release: frozenset[Detail] = frozenset(Detail)
    min_password_length: int = Field(10, ge=8, le=64)
    self_enrolment: bool = True
    guests: GuestSettings = GuestSettings()
    directories: tuple[DirectorySettings, ...] = ()
    sync_seconds: int = Field(60, ge=5, le=86_400)

    @field_validator("scope")
    @classmethod
    def _domain(cls, value: str | None) -> str | None:
        return None if value is None else parse_domain(value)

    @field_validator("release")
    @classmethod
    def _names_people(cls, value: frozenset[Detail]) -> frozenset[Detail]:
        if Detail.USER_ID not in value:
            raise ValueError("include user_id, without which no archive can sign anyone in")
        return value

    @model_validator(mode="after")
    def _directories_agree(self) -> Self:
        if len({each.name for each in self.directories}) < len(self.directories):
            raise ValueError("give each directory a name of its own")
        if sum(1 for each in self.directories if each.guests_base) > 1:
            raise ValueError("only one directory can have a guests_base")
        for directory in self.directories:
            for name in directory.groups:
                if parse_name(name, "group").lower() in ("guest", "registered"):
                    raise ValueError(f"the group {name} is built in, and cannot be fed")
        return self
