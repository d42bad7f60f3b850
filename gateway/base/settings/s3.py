from pathlib import Path

from pydantic import Field

from gateway.base.settings.base import Section


class BucketSettings(Section):
    """How to reach a bucket. What is not set here is taken from the usual AWS_ variables."""

    endpoint: str | None = None
    region: str | None = Field(None, pattern=r"^[A-Za-z0-9_-]{1,64}$")
    credentials_file: Path | None = None
    ca_file: Path | None = None


class S3Settings(BucketSettings):
    """The `[s3]` table."""

    redirect_seconds: int = Field(0, ge=0, le=86_400)
    buckets: dict[str, BucketSettings] = Field(default_factory=dict)  # those at other services
