from typing import Literal

from pydantic import Field

from gateway.base.settings.base import Section


class OaiSettings(Section):
    """The `[oai]` table: how the archive describes itself to harvesters. The lengths are OLAC's."""

    domain: str | None = Field(
        None, max_length=253, pattern=r"^[a-zA-Z][a-zA-Z0-9-]*(\.[a-zA-Z][a-zA-Z0-9-]+)+$"
    )
    archive_type: Literal["institutional", "personal"] = "institutional"
    curator: str = Field("", max_length=255)
    institution: str = Field("", max_length=255)
    institution_url: str | None = Field(None, pattern=r"^https?://[\w.:/~-]+$")
    short_location: str = Field("", max_length=50)
    synopsis: str = Field("", max_length=1000)
    access: str = Field("", max_length=1000)
    submission_policy: str = Field("", max_length=1000)
