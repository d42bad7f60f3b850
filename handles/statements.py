"""Rights statements: the signed messages in which an origin says who may read a set of rights."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta
from ipaddress import ip_address
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError

from handles.embedded import format_readers, parse_readers
from handles.records import RecordError
from handles.signing import PublicKey, SignatureError, SigningKey
from handles.syntax import fold

KIND = "damlr-rights+jwt"
CLOCK_SKEW = timedelta(minutes=5)

_Seconds = Annotated[int, Field(ge=0, lt=2**37)]
_Address = Annotated[str, AfterValidator(lambda text: str(ip_address(text)))]


@dataclass(frozen=True, slots=True)
class Statement:
    """`readers` maps a userID to the moment its right ends, if that is before `expires_at`."""

    set_handle: str
    sequence: int
    issued_at: datetime
    expires_at: datetime
    level: str
    readers: Mapping[str, datetime | None] = field(default_factory=dict)
    open_through: date | None = None
    barred: tuple[tuple[str, str], ...] = ()  # the first and last address of each range
    hidden: bool = False
    withdrawn: bool = False


class _Claims(BaseModel):
    # A claim that we do not know may be a restriction, so it is refused and never skipped.
    model_config = ConfigDict(extra="forbid")

    sub: str = Field(max_length=1000)
    seq: int = Field(ge=0, lt=2**63)
    iat: _Seconds
    exp: _Seconds
    level: Literal["open", "registered", "academic", "restricted", "closed"]
    readers: str
    ends: dict[str, _Seconds] = {}
    open_through: date | None = None
    barred: tuple[tuple[_Address, _Address], ...] = ()
    hidden: bool = False
    withdrawn: bool = False


def sign_statement(statement: Statement, key: SigningKey) -> str:
    claims = {
        "sub": statement.set_handle,
        "seq": statement.sequence,
        "iat": int(statement.issued_at.timestamp()),
        "exp": int(statement.expires_at.timestamp()),
        "level": statement.level,
        "readers": format_readers(statement.readers),
    }
    optional = {
        "ends": {name: int(end.timestamp()) for name, end in statement.readers.items() if end},
        "open_through": statement.open_through and statement.open_through.isoformat(),
        "barred": statement.barred,
        "hidden": statement.hidden,
        "withdrawn": statement.withdrawn,
    }
    return key.sign(KIND, claims | {name: claim for name, claim in optional.items() if claim})


def verify_statement(signed: str, key: PublicKey, prefix: str, now: datetime) -> Statement:
    """`key` belongs to the owner of `prefix`. The caller must check the expiry at each use."""
    try:
        claims = _Claims.model_validate(key.verify(KIND, signed))
    except ValidationError as error:
        fault = error.errors()[0]
        raise RecordError(f"a statement's {fault['loc'][0]!r}: {fault['msg']}") from None
    if not fold(claims.sub).startswith(f"{fold(prefix)}/"):
        raise SignatureError(f"the key of {prefix} cannot speak for {claims.sub[:80]!r}")
    if _time(claims.iat) > now + CLOCK_SKEW:
        raise SignatureError(f"the statement on {claims.sub} is dated in the future: check clocks")
    ends = {name.lower(): _time(end) for name, end in claims.ends.items()}
    return Statement(
        claims.sub,
        claims.seq,
        _time(claims.iat),
        _time(claims.exp),
        claims.level,
        {name: ends.get(name.lower()) for name in parse_readers(claims.readers)},
        claims.open_through,
        claims.barred,
        claims.hidden,
        claims.withdrawn,
    )


def _time(seconds: int) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)
