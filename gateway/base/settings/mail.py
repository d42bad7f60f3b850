from pathlib import Path
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from gateway.base.emails import parse_email
from gateway.base.settings.base import Section

_USUAL_PORTS = {"starttls": 587, "tls": 465, "none": 25}


class MailSettings(Section):
    """The `[mail]` table. Without a host, mail is written to the archive's folder `outbox`."""

    host: str | None = Field(None, min_length=1)
    port: int | None = Field(None, ge=1, le=65535)
    security: Literal["starttls", "tls", "none"] = "starttls"
    ca_file: Path | None = None
    username: str | None = None
    password_file: Path | None = None
    sender: str | None = None
    timeout_seconds: float = Field(20, gt=0, le=120)

    @field_validator("sender")
    @classmethod
    def _address(cls, value: str | None) -> str | None:
        return None if value is None else parse_email(value)

    @model_validator(mode="after")
    def _credentials(self) -> Self:
        if (self.username is None) != (self.password_file is None):
            raise ValueError("username and password_file go together")
        if self.username is not None and self.security == "none":
            raise ValueError('a password is never sent in the clear: use "starttls" or "tls"')
        return self

    @property
    def server_port(self) -> int:
        return self.port or _USUAL_PORTS[self.security]
