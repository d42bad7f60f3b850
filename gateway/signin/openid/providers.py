"""What we hold about an OpenID provider, and keeping its configuration and keys up to date."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import NamedTuple

from pydantic import TypeAdapter

from gateway.archive import Archive, outgoing_tls
from gateway.base.errors import InputError
from gateway.base.settings import Settings
from gateway.base.textfiles import read_secret
from gateway.database import Transaction
from gateway.signin import metadata_feeds
from gateway.signin.store import idps, openid
from gateway.signin.store.idps import Kind, Source
from idp_bridge.errors import Problem, SamlError, quoted
from idp_bridge.oidc.client import Client, Registration
from idp_bridge.oidc.configuration import Configuration, discover
from idp_bridge.sp.trust import TrustedIdp

log = logging.getLogger(__name__)

KEY_FETCH_INTERVAL = timedelta(minutes=1)  # for tokens that anybody could have sent

_REGISTRATION, _CONFIGURATION = TypeAdapter(Registration), TypeAdapter(Configuration)


class OpenIdProvider(NamedTuple):
    registration: Registration
    configuration: Configuration

    @property
    def stands_for(self) -> str:
        """If this changes, so may everybody's userID. Keycloak's issuer is also its entityID."""
        client = f" with the client ID {self.registration.client_id}"
        return (
            f"the OpenID provider {self.configuration.issuer}"
            + client * self.configuration.pairwise
        )


@dataclass(frozen=True)
class Addresses:
    """What the provider has to know. Each has its own, so that answers cannot be mixed up."""

    redirect_uri: str
    post_logout_redirect_uri: str
    backchannel_logout_uri: str
    frontchannel_logout_uri: str


def addresses(settings: Settings, federation_id: str) -> Addresses:
    routes = ("callback", "signed-out", "backchannel-logout", "frontchannel-logout")
    return Addresses(*(settings.link(f"/oidc/{federation_id}/{route}") for route in routes))


def load(tx: Transaction, federation_id: str) -> OpenIdProvider | None:
    row = openid.provider(tx, federation_id)
    if row is None:
        return None
    return OpenIdProvider(
        _REGISTRATION.validate_python(row.registration),
        _CONFIGURATION.validate_python(row.configuration),
    )


def save(tx: Transaction, federation_id: str, provider: OpenIdProvider) -> None:
    registration = _REGISTRATION.dump_python(provider.registration, mode="json")
    configuration = _CONFIGURATION.dump_python(provider.configuration, mode="json")
    openid.put_provider(tx, openid.StoredProvider(federation_id, registration, configuration))


def secret_file(archive: Archive, federation_id: str) -> Path:
    return archive.keys / f"oidc-{federation_id}.secret"


def secret_of(archive: Archive, federation_id: str) -> str:
    try:
        return read_secret(secret_file(archive, federation_id))
    except InputError as error:
        remedy = "restore it from a backup, or run `damlr idp secret`"
        raise SamlError(Problem.BAD_KEY, f"{error}: {remedy}") from None


def client(
    archive: Archive, idp: TrustedIdp, provider: OpenIdProvider, *, for_stranger: bool = False
) -> Client:
    """`for_stranger` limits how often a token with an unknown key makes us call the provider."""
    return Client(
        idp,
        provider.configuration,
        provider.registration,
        addresses(archive.settings, idp.federation_id).redirect_uri,
        outgoing_tls.tls(archive),
        partial(_fetch_keys, archive, idp.federation_id, for_stranger),
    )


def refresh(archive: Archive, source: Source) -> str | None:
    """Return what went wrong, if anything did. The copy that we hold then stays in use."""
    now, fresh, fault = archive.clock(), None, None
    try:
        fresh = discover(source.location, outgoing_tls.tls(archive))
        if fresh.issuer != source.location:
            fault = f"it now calls itself {quoted(fresh.issuer)}"
    except SamlError as error:
        fault = str(error)
    checked = source._replace(checked_at=now, error=fault)
    with archive.write() as tx:
        # If it was removed, replaced or refreshed meanwhile, what we fetched is out of date.
        held = load(tx, source.federation_id)
        if held and idps.source(tx, source.federation_id) == source:
            idps.put_source(tx, checked)
            if fresh and not fault:
                save(tx, source.federation_id, held._replace(configuration=fresh))
    if problem := metadata_feeds.problem_of(checked, now):
        log.warning("%s: %s", source.federation_id, problem)
    return problem


def refresh_due(archive: Archive) -> None:
    """This is how a key that the provider has withdrawn stops being accepted."""
    interval = timedelta(minutes=archive.settings.saml.refresh_minutes)
    retry = min(interval, metadata_feeds.RETRY_AFTER)
    with archive.read() as tx:
        found = [source for source in idps.sources(tx) if source.kind == Kind.OIDC]
    for source in found:
        age = archive.clock() - (source.checked_at or source.added_at)
        is_due = not timedelta() <= age < (retry if source.error else interval)
        if is_due and archive.short_lived.take_turn("feed", source.federation_id, retry):
            refresh(archive, source)


def _fetch_keys(
    archive: Archive, federation_id: str, for_stranger: bool
) -> Sequence[Mapping[str, str]]:
    with archive.read() as tx:
        source = idps.source(tx, federation_id)
    turns = archive.short_lived
    if source and (
        not for_stranger or turns.take_turn("openid-keys", federation_id, KEY_FETCH_INTERVAL)
    ):
        refresh(archive, source)
    with archive.read() as tx:
        held = load(tx, federation_id)
    return held.configuration.keys if held else ()
