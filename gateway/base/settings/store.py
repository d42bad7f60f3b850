from urllib.parse import urlsplit

from pydantic import Field, SecretStr, field_validator

from gateway.base.settings.base import Section

SQLITE = "sqlite"


class StoreSettings(Section):
    """The `[store]` table. The URLs may hold passwords, so no message repeats them."""

    database: SecretStr = SecretStr(SQLITE)
    redis: SecretStr | None = None
    connections: int = Field(12, ge=4, le=1000)
    timeout_seconds: int = Field(3, ge=2, le=120)  # libpq takes no less than 2

    @field_validator("database")
    @classmethod
    def _database(cls, value: SecretStr) -> SecretStr:
        if value.get_secret_value() != SQLITE:
            _check(value, ("postgresql", "postgres"), "sqlite, or postgresql://USER@HOST/DATABASE")
        return value

    @field_validator("redis")
    @classmethod
    def _redis(cls, value: SecretStr | None) -> SecretStr | None:
        if value is not None:
            _check(value, ("redis", "rediss", "unix"), "redis://HOST:PORT/0, or rediss:// for TLS")
        return value

    @property
    def postgresql(self) -> str | None:
        url = self.database.get_secret_value()
        return None if url == SQLITE else url

    @property
    def has_password(self) -> bool:
        urls = (urlsplit(each.get_secret_value()) for each in (self.database, self.redis) if each)
        return any(url.password or "password=" in url.query for url in urls)


def _check(secret: SecretStr, schemes: tuple[str, ...], example: str) -> None:
    text = secret.get_secret_value()
    if not text.startswith(tuple(f"{scheme}://" for scheme in schemes)):
        raise ValueError(f"write {example}")
    try:
        url = urlsplit(text)
        is_clear = "@" not in url.path + url.query and "#" not in text and text.count("@") <= 1
    except ValueError:
        is_clear = False
    # A driver would take part of the password for the host, and name it in its errors.
    if not is_clear:
        raise ValueError("write @ / ? # [ ] in a name or password as %40 %2F %3F %23 %5B %5D")
