"""Adding and removing the sources of metadata whose identity providers the archive trusts."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from urllib.parse import urlsplit

from gateway.accounts.managing import ERASED_ID
from gateway.accounts.store import credentials
from gateway.archive import Archive
from gateway.archive.actors import OPERATOR, record
from gateway.base.errors import ConflictError, InputError, NotFoundError
from gateway.base.textfiles import read_bytes
from gateway.database import Transaction, state
from gateway.signin import metadata_feeds
from gateway.signin.openid import providers
from gateway.signin.store import idps, signins
from gateway.signin.store.idps import Kind, Source
from idp_bridge.errors import SamlError
from idp_bridge.keys import read_certificates
from idp_bridge.urls import is_secure_url, is_web_url
from policies.names import parse_domain, parse_federation_id

MAX_VALIDITY_DAYS = 28
MAX_CERTIFICATE_BYTES = 1_000_000


@dataclass(frozen=True)
class SourceOptions:
    """How a source is trusted. A `max_validity_days` of 0 accepts metadata with no validUntil."""

    certificate_files: Sequence[Path] = ()
    scope: str | None = None
    profile: str | None = None
    mdq: bool = False
    academic: bool = False
    allow_sha1: bool = False
    max_validity_days: int = MAX_VALIDITY_DAYS


@dataclass(frozen=True)
class SourceDetails:
    id: str
    kind: str
    location: str
    signed: bool
    academic: bool
    one_institution: bool
    scope: str | None
    profile: str | None
    idps: int
    checked_at: datetime | None
    valid_until: datetime | None
    problem: str | None
    skipped: Sequence[str]


def add(
    archive: Archive,
    federation_id: str,
    location: str,
    options: SourceOptions,
    *,
    replace: bool = False,
) -> list[str]:
    """Adding the same institutions again changes their options. Returns warnings."""
    source = _new_source(parse_federation_id(federation_id), location, options, archive.clock())
    try:
        loaded = metadata_feeds.load(archive, source)
    except (SamlError, InputError) as error:
        cause = str(error).removeprefix(f"{source.location}: ")
        raise InputError(f"{location} is refused: {cause}") from None
    source, entries = loaded.source, loaded.entries or []
    entity_ids = [entry.entity_id for entry in entries] or [source.location]
    with archive.write() as tx:
        make_way(tx, source, entity_ids, replace)
        begun = metadata_feeds.begin_saving(tx, loaded, error="`damlr idp add` has not finished")
        audited = {"scope": source.scope, "academic": source.academic}
        record(tx, OPERATOR, "idp-added", id=source.federation_id, location=location, **audited)
    metadata_feeds.finish_saving(archive, loaded, begun)
    with archive.read() as tx:
        elsewhere = len(entries) - len(idps.usable(tx, source.federation_id))
    warnings = [f"skipped {each}" for each in source.skipped[:20]]
    if elsewhere > 0:
        warnings.append(f"{elsewhere} of these IdPs keep the federation ID of an earlier source")
    if source.one_institution and not source.scope:
        role = metadata_feeds.entity_in(entries[0]).idp
        if role and not role.scopes:
            warnings.append("the metadata has no scope: without --scope, an eppn is not believed")
    return warnings


def make_way(tx: Transaction, new: Source, entity_ids: Sequence[str], replace: bool) -> None:
    """Refuse to give a federation ID to other people, unless its old source is to be replaced."""
    if objection := _objection(tx, new, entity_ids):
        if not replace:
            raise ConflictError(f"{objection}. If that is meant, give --replace")
        _end_sessions(tx, new.federation_id)
        idps.remove_source(tx, new.federation_id)
    state.discard(tx, _retired_key(new.federation_id))


def remove(tx: Transaction, federation_id: str) -> None:
    """Sessions end. Accounts and the rules that name them stay."""
    federation_id = find(tx, federation_id).federation_id
    state.store(tx, _retired_key(federation_id), _stands_for(tx, federation_id))
    _end_sessions(tx, federation_id)
    idps.remove_source(tx, federation_id)
    record(tx, OPERATOR, "idp-removed", id=federation_id)


def release(tx: Transaction, entity_id: str) -> None:
    """Let an IdP that its first source has dropped pass to the next source that lists it."""
    entry = idps.entry(tx, entity_id)
    if entry is None:
        raise NotFoundError(f"no source has listed {entity_id}")
    if entry.listed:
        raise ConflictError(f"{entry.federation_id} still lists {entity_id}")
    idps.forget_unlisted(tx, entity_id)
    record(tx, OPERATOR, "idp-released", id=entry.federation_id, idp=entity_id)


def find(tx: Transaction, federation_id: str) -> Source:
    source = idps.source(tx, parse_federation_id(federation_id))
    if source is None:
        raise NotFoundError(f"no source has the federation ID {federation_id.upper()}")
    return source


def details(tx: Transaction, source: Source) -> SourceDetails:
    return SourceDetails(
        id=source.federation_id,
        kind=source.kind,
        location=source.location,
        signed=bool(source.certificates),
        academic=source.academic,
        one_institution=source.one_institution,
        scope=source.scope,
        profile=source.profile,
        idps=len(idps.usable(tx, source.federation_id)),
        checked_at=source.checked_at,
        valid_until=source.valid_until,
        problem=metadata_feeds.problem_of(source, tx.now),
        skipped=source.skipped,
    )


def certificates_in(file: Path) -> tuple[bytes, ...]:
    try:
        return read_certificates(read_bytes(file, MAX_CERTIFICATE_BYTES))
    except SamlError as error:
        raise InputError(f"{file}: {error}") from None


def _new_source(federation_id: str, location: str, options: SourceOptions, now: datetime) -> Source:
    if federation_id == ERASED_ID:
        raise InputError(f"{ERASED_ID} is reserved for the pseudonyms of erased accounts")
    pinned = [der for file in options.certificate_files for der in certificates_in(file)]
    kind = Kind.MDQ if options.mdq else Kind.URL if "://" in location else Kind.FILE
    if kind != Kind.FILE and not is_web_url(location):
        raise InputError(f"{location} is not an http or https address")
    if kind != Kind.FILE and "@" in urlsplit(location).netloc:
        raise InputError("the address holds a name or password, which would end up in the log")
    if kind == Kind.MDQ and (options.scope or not pinned):
        raise InputError("--mdq needs --cert, and takes no --scope")
    if kind == Kind.URL and not pinned and not is_secure_url(location):
        raise InputError(f"nothing vouches for {location}: use https, or give --cert")
    return Source(
        federation_id,
        kind,
        str(Path(location).absolute()) if kind == Kind.FILE else location,
        now,
        certificates=[base64.b64encode(der).decode() for der in pinned],
        scope=options.scope and parse_domain(options.scope),
        profile=options.profile,
        allow_sha1=options.allow_sha1,
        academic=options.academic,
        max_validity_days=options.max_validity_days or None,
        one_institution=kind != Kind.MDQ,
    )


def _objection(tx: Transaction, new: Source, entity_ids: Sequence[str]) -> str | None:
    """Why userIDs under this federation ID would come to mean other people."""
    earlier = _stands_for(tx, new.federation_id)
    if earlier is None:
        return None
    former, scope = earlier
    if set(former).isdisjoint(entity_ids):
        return (
            f"{new.federation_id} has stood for {former[0]}, "
            "and the rights of its users would pass to those of other institutions"
        )
    if scope != new.scope:
        before = f"--scope {scope}" if scope else "no --scope"
        return f"{new.federation_id} was added with {before}, and its users would get other userIDs"
    return None


def _stands_for(tx: Transaction, federation_id: str) -> tuple[list[str], str | None] | None:
    """The entityIDs and the scope that an ID stands for, or stood for until it was removed."""
    source = idps.source(tx, federation_id)
    if source is None:
        retired = state.get(tx, _retired_key(federation_id))
        return (retired[0], retired[1]) if retired else None
    if openid := providers.load(tx, federation_id):
        return [openid.stands_for], source.scope
    service = [source.location] if source.kind == Kind.MDQ else []
    return service + idps.entity_ids(tx, federation_id), source.scope


def _retired_key(federation_id: str) -> str:
    return f"idp.retired.{federation_id}"


def _end_sessions(tx: Transaction, federation_id: str) -> None:
    for origin in signins.origins(tx, federation_id=federation_id):
        credentials.remove(tx, origin.credential_id)
