"""Checked input from forms, commands and the API."""

from collections.abc import Mapping
from datetime import date
from typing import Annotated, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from gateway.base.errors import InputError
from gateway.base.i18n import _
from handles.urls import is_secure_url
from policies.names import parse_date


def _iso_only(value: object) -> date:
    return value if isinstance(value, date) else parse_date(str(value).strip())


Day = Annotated[date, BeforeValidator(_iso_only)]
RowId = Annotated[int, Field(ge=1, lt=2**53)]
TreePath = Annotated[str, Field(pattern="^/", max_length=2000, examples=["/"])]


class Input(BaseModel):
    """The base of all input models.

    An unknown field is an error. If a misspelt `until` were ignored, a grant would never end.
    """

    model_config = ConfigDict(extra="forbid", frozen=True)


Model = TypeVar("Model", bound=Input)


def checked(kind: type[Model], values: Mapping[str, object]) -> Model:
    """Validate a form's or a command's values.

    Those that the model has no field for are left out.
    """
    try:
        return kind.model_validate({k: v for k, v in values.items() if k in kind.model_fields})
    except ValidationError as error:
        raise InputError("; ".join(faults_of(error))) from None


def row_number(text: str) -> int | None:
    """None unless it is ASCII digits, few enough for any database to take."""
    return int(text) if text.isascii() and text.isdecimal() and len(text) <= 18 else None


def parse_archive_url(text: str) -> str:
    url = text.strip().rstrip("/")
    if not is_secure_url(url) or not url.isascii() or any(sign in url for sign in "?#@"):
        raise InputError(
            _(
                "%(text)s must be an archive's address, like https://archive.example.org;"
                " plain HTTP is accepted on loopback only",
                text=repr(text[:200]),
            )
        )
    return url


def faults_of(error: ValidationError, unknown: str = "no such field") -> list[str]:
    """One message for each bad field. Pydantic's own text is not used: it may quote a password."""
    return [
        f"{'.'.join(map(str, fault['loc'])) or 'input'}: "
        + (unknown if fault["type"] == "extra_forbidden" else fault["msg"]).removeprefix(
            "Value error, "
        )
        for fault in error.errors()
    ]


def limited(text: str, most: int, field: str) -> str:
    """Free text as it is stored: trimmed, with plain line ends, and not too long."""
    text = text.replace("\r\n", "\n").strip()
    if len(text) > most:
        raise InputError(
            f"{field}: " + _("write at most %(most)s characters", most=format(most, ","))
        )
    if "\x00" in text or text.encode(errors="replace").decode() != text:
        raise InputError(f"{field}: " + _("this contains characters that are not text"))
    return text
