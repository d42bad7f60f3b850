"""Trusting an OpenID provider, and changing our secret there."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from gateway.accounts.managing import ERASED_ID
from gateway.archive import Archive, outgoing_tls
from gateway.archive.actors import OPERATOR, record
from gateway.base.disk import write_private
from gateway.base.errors import ConflictError, InputError
from gateway.base.textfiles import read_secret
from gateway.database import Transaction
from gateway.signin import finding_idps, metadata_feeds, trusted_sources
from gateway.signin.openid import providers
from gateway.signin.openid.providers import OpenIdProvider
from gateway.signin.store import idps
from gateway.signin.store.idps import Kind, Source
from idp_bridge.errors import Problem, SamlError
from idp_bridge.metadata.model import Entity, IdpRole
from idp_bridge.oidc.claims import DEFAULT_CLAIMS, NO_IDENTIFIERS
from idp_bridge.oidc.client import Registration
from idp_bridge.oidc.configuration import Configuration, discover
from policies.names import parse_domain, parse_federation_id

MAX_NAME_LENGTH = 200
# Asked for by default, if the provider lists them.
USUAL_SCOPES = ("profile", "email")
_OAUTH_SCOPE = re.compile(r"[!#-\[\]-~]{1,200}")
_CLIENT_ID = re.compile(r"[ -~]{1,1024}")


@dataclass(frozen=True)
class OpenIdOptions:
    client_id: str
    secret_file: Path
    name: str | None = None
    scope: str | None = None  # a domain, as for SAML
    academic: bool = False
    requested_scopes: Sequence[str] = ()
    claims: Sequence[str] = ()  # each as ATTRIBUTE=CLAIM
    client_authentication: str | None = None


def add(
    archive: Archive,
    federation_id: str,
    issuer: str,
    options: OpenIdOptions,
    *,
    replace: bool = False,
) -> list[str]:
    """Adding the same provider again changes its options. Returns warnings."""
    federation_id, secret = parse_federation_id(federation_id), _secret_in(options.secret_file)
    if federation_id == ERASED_ID:
        raise InputError(f"{ERASED_ID} is reserved for the pseudonyms of erased accounts")
    try:
        configuration = discover(issuer, outgoing_tls.tls(archive))
    except SamlError as error:
        raise InputError(f"the OpenID provider is refused: {error}") from None
    provider = OpenIdProvider(_registration(options, configuration), configuration)
    now = archive.clock()
    source = Source(
        federation_id,
        Kind.OIDC,
        configuration.issuer,
        now,
        scope=options.scope and parse_domain(options.scope),
        academic=options.academic,
        one_institution=True,
        checked_at=now,
    )
    entity = Entity(source.location, {"en": _name(options, source.location)}, idp=IdpRole())
    if any(each.idp.entity_id == source.location for each in finding_idps.built_in(archive)):
        raise ConflictError(f"{source.location} is this archive's own identity provider")
    with archive.write() as tx:
        held = idps.entry(tx, source.location)
        if held and held.federation_id != federation_id:
            raise ConflictError(f"{source.location} already belongs to {held.federation_id}")
        trusted_sources.make_way(tx, source, [provider.stands_for], replace)
        idps.put_source(tx, source)
        idps.put_entries(tx, [metadata_feeds.entry_of(source, entity)])
        providers.save(tx, federation_id, provider)
        audited = {"scope": source.scope, "academic": source.academic}
        record(tx, OPERATOR, "idp-added", id=federation_id, location=source.location, **audited)
        _keep_secret(archive, tx, source, secret)
    listed = configuration.scopes or provider.registration.scopes
    unlisted = [each for each in provider.registration.scopes if each not in listed]
    return [f"the provider does not list the scope {each}" for each in unlisted]


def change_secret(archive: Archive, federation_id: str, file: Path) -> None:
    secret = _secret_in(file)
    with archive.write() as tx:
        source = trusted_sources.find(tx, federation_id)
        if source.kind != Kind.OIDC:
            raise InputError(f"{source.federation_id} is not an OpenID provider")
        record(tx, OPERATOR, "idp-secret-changed", id=source.federation_id)
        _keep_secret(archive, tx, source, secret)


def discard_secret(archive: Archive, federation_id: str) -> None:
    """For a source that has been removed, or that now speaks SAML."""
    providers.secret_file(archive, parse_federation_id(federation_id)).unlink(missing_ok=True)


def _keep_secret(archive: Archive, tx: Transaction, source: Source, secret: str) -> None:
    idps.forget_failures(tx, source.location, Problem.BAD_KEY)
    write_private(providers.secret_file(archive, source.federation_id), secret.encode())


def _secret_in(file: Path) -> str:
    secret = read_secret(file).strip()
    if not secret or not secret.isprintable():
        raise InputError(f"{file} should hold the client secret alone, on one line")
    return secret


def _name(options: OpenIdOptions, issuer: str) -> str:
    name = (options.name or "").strip() or urlsplit(issuer).hostname or issuer
    if len(name) > MAX_NAME_LENGTH or not name.isprintable():
        raise InputError(f"--name: write one line of up to {MAX_NAME_LENGTH} characters")
    return name


def _registration(options: OpenIdOptions, configuration: Configuration) -> Registration:
    if not _CLIENT_ID.fullmatch(options.client_id):
        raise InputError("--client-id: write it as the provider gave it, in ASCII")
    asked = [scope for text in options.requested_scopes for scope in text.split()]
    if not all(map(_OAUTH_SCOPE.fullmatch, asked)):
        raise InputError("--request: write each scope in ASCII, without quotes")
    usual = [each for each in USUAL_SCOPES if each in (configuration.scopes or USUAL_SCOPES)]
    scopes = tuple(dict.fromkeys(["openid", *(asked or usual)]))
    claims = _mapping(options.claims)
    if claims.get("eppn") and not options.scope:
        raise InputError("--claim eppn=… needs --scope, the domain that this provider speaks for")
    return Registration(options.client_id, scopes, claims, options.client_authentication)


def _mapping(pairs: Sequence[str]) -> dict[str, tuple[str, ...]]:
    mapping: dict[str, tuple[str, ...]] = {}
    for pair in pairs:
        target, equals, claim = (part.strip() for part in pair.partition("="))
        if not equals or target not in DEFAULT_CLAIMS or not claim.isprintable():
            known = ", ".join(DEFAULT_CLAIMS)
            raise InputError(f"--claim {pair!r}: write ATTRIBUTE=CLAIM, with one of {known}")
        if target == "eppn" and claim in NO_IDENTIFIERS:
            raise InputError(f"--claim {pair!r}: users can change {claim}, so it names nobody")
        mapping[target] = (*mapping.get(target, ()), *filter(None, [claim]))
    return mapping
