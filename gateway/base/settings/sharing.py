from pydantic import Field

from gateway.base.settings.base import Section


class SharingSettings(Section):
    """The `[sharing]` table."""

    invitation_days: int = Field(14, ge=1, le=90)
    mails_per_day: int = Field(200, ge=0, le=100_000)
    sign_in_by_mail: bool = False
