from pathlib import Path

from pydantic import Field

from gateway.base.settings.base import Section


class MediaSettings(Section):
    """The `[media]` table."""

    background: bool = True
    folder: Path = Path("data/media")
    time_limit_seconds: float = Field(7200, gt=0, le=604_800)
    memory_limit_mb: int = Field(2048, ge=64, le=1_000_000)
