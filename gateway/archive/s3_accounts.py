"""Where each S3 bucket is, and the keys for it.

A location names only its bucket, and is read by code that has no archive at hand. So an open
archive leaves its settings here. Keys come from a file or the environment, and nowhere else: a
cloud's metadata service is never asked.
"""

import configparser
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from urllib.parse import urlsplit

from gateway.base.settings import Settings, is_loopback
from gateway.base.settings.s3 import S3Settings

_KEYS = ("aws_access_key_id", "aws_secret_access_key", "aws_session_token")

_open: list[tuple[Path, Settings]] = []


class S3SettingsError(OSError):
    """An `OSError`, because a reader goes on to the next location after one."""


@dataclass(frozen=True)
class Account:
    endpoint: str
    region: str
    keys: tuple[str, str, str] = field(repr=False)  # as in `_KEYS`
    ca_file: str | None
    timeout: float


@contextmanager
def offered(home: Path, settings: Settings) -> Iterator[None]:
    _open.append(entry := (home, settings))
    try:
        yield
    finally:
        _open.remove(entry)


def account_for(bucket: str) -> Account:
    # Only the demo and tests have several archives in one process.
    home, settings = max(
        _open, key=lambda each: (bucket in each[1].s3.buckets, bool(each[1].s3.model_fields_set))
    )
    named = settings.s3.buckets.get(bucket, settings.s3)
    region = named.region or _variable("REGION", "DEFAULT_REGION") or "us-east-1"
    if file := named.credentials_file:
        try:
            keys = _keys_in(home / file, (home / file).stat().st_mtime_ns)
        except (OSError, ValueError, configparser.Error):  # their text may quote a key
            raise S3SettingsError(
                f"{home / file} cannot be read as an AWS credentials file with a [default] section"
            ) from None
    else:
        keys = (
            _variable("ACCESS_KEY_ID"),
            _variable("SECRET_ACCESS_KEY"),
            _variable("SESSION_TOKEN"),
        )
    if not (keys[0] and keys[1] and all(each.isascii() and each.isprintable() for each in keys)):
        raise S3SettingsError(
            f"there are no keys for the bucket {bucket}: set s3.credentials_file in damlr.toml, "
            "or AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY"
        )
    ca_file = str(home / named.ca_file) if named.ca_file else None
    timeout = settings.server.upstream_timeout_seconds
    return Account(_endpoint(named.endpoint, region), region, keys, ca_file, timeout)


def redirect_origins(settings: S3Settings) -> list[str]:
    """Where a signed redirect may lead, for a page's Content-Security-Policy."""
    origins = set()
    for each in (settings, *settings.buckets.values()) if settings.redirect_seconds else ():
        region = each.region or _variable("REGION", "DEFAULT_REGION") or "us-east-1"
        with suppress(S3SettingsError):
            origins.add(_endpoint(each.endpoint, region))
    return sorted(origins)


def _endpoint(named: str | None, region: str) -> str:
    given = named or _variable("ENDPOINT_URL_S3", "ENDPOINT_URL")
    try:
        url = urlsplit(given or f"https://s3.{region}.amazonaws.com")
        is_safe = url.scheme == "https" or (url.scheme == "http" and is_loopback(url.hostname))
        is_bare = not (url.path.strip("/") or url.query or "@" in url.netloc or " " in url.netloc)
        if is_safe and is_bare and url.hostname and url.port != 0 and url.netloc.isascii():
            return f"{url.scheme}://{url.netloc.lower()}"
    except ValueError:
        pass
    raise S3SettingsError(
        "write the S3 endpoint like https://s3.example.org, with no path and no password. "
        "Plain HTTP is accepted on loopback only"
    )


def _variable(*names: str) -> str:
    return next(filter(None, (os.environ.get(f"AWS_{name}") for name in names)), "")


@lru_cache(16)
def _keys_in(file: Path, _modified_ns: int) -> tuple[str, str, str]:
    parser = configparser.ConfigParser(interpolation=None)
    data = file.read_bytes()
    parser.read_string(data.decode("utf-16" if data[:2] == b"\xff\xfe" else "utf-8-sig"))
    key_id, secret, token = (parser.get("default", name, fallback="") for name in _KEYS)
    return key_id, secret, token
