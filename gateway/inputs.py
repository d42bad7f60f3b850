"""Checked input from forms and the API."""

from datetime import date
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from policies.names import parse_date


def _iso_only(value: object) -> date:
    return value if isinstance(value, date) else parse_date(str(value).strip())


Day = Annotated[date, BeforeValidator(_iso_only)]
RowId = Annotated[int, Field(ge=1, lt=2**53)]
TreePath = Annotated[str, Field(pattern="^/", max_length=2000, examples=["/"])]


class Input(BaseModel):
    """A misspelt field is an error: it might have been the one that narrows a grant."""

    model_config = ConfigDict(extra="forbid", frozen=True)


def faults_of(error: ValidationError, unknown: str = "no such field") -> list[str]:
    """Pydantic's own report repeats the values, and some are passwords."""
    return [
        f"{'.'.join(map(str, fault['loc'])) or 'input'}: "
        + (unknown if fault["type"] == "extra_forbidden" else fault["msg"]).removeprefix(
            "Value error, "
        )
        for fault in error.errors()
    ]
