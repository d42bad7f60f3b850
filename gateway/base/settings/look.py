"""The `[look]` table: the archive's own colours and links."""

import re
from typing import Annotated, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from gateway.base import colours
from gateway.base.settings.base import Section

MAX_LINKS = 20

_ADDRESS = re.compile(r"(?:https?://[^/\s]|mailto:\S|/(?![/\\]))\S*")


def _address(value: str) -> str:
    if not (_ADDRESS.fullmatch(value) and value.isprintable()):
        raise ValueError("write an address that begins with https://, mailto: or /")
    return value


Address = Annotated[str, Field(max_length=2000), AfterValidator(_address)]


class FooterLink(Section):
    label: str = Field(min_length=1, max_length=100)
    url: Address


class LookSettings(Section):
    colour: str | None = None  # of links and buttons
    dark_colour: str | None = None
    background: str | None = None
    privacy_url: Address | None = None
    footer_links: tuple[FooterLink, ...] = Field((), max_length=MAX_LINKS)

    @field_validator("colour", "dark_colour", "background")
    @classmethod
    def _hexadecimal(cls, value: str) -> str:
        return colours.parse(value)

    @model_validator(mode="after")
    def _readable(self) -> Self:
        colours.style_sheet(self.colour, self.dark_colour, self.background)
        return self
