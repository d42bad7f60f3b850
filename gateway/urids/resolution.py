"""Where to ask about a handle: here, its partner, that partner's mirrors, the global resolver."""

import ssl
from functools import partial

from gateway.archive import Archive
from gateway.base import call_limits
from gateway.base.errors import UnavailableError
from gateway.partners.calls import is_at, tls_context
from gateway.partners.credentials import read_credentials
from gateway.partners.store import partners
from gateway.urids import records
from gateway.urids.sets_of_rights import is_ours
from handles import Handle
from handles.client import HandleClient, UnreachableError
from handles.credentials import Credentials
from handles.records import Record
from handles.resolver import Resolver, Source


def resolver_for(archive: Archive) -> Resolver:
    """Keep one per process: it holds the cache."""
    return Resolver(partial(_sources, archive), archive.clock)


def _sources(archive: Archive, handle: Handle) -> list[Source]:
    settings = archive.settings.handles
    with archive.read() as tx:
        ours, everyone = is_ours(tx, str(handle)), partners.everyone(tx)
        partner = partners.by_prefix(tx, handle.prefix)
    here = Source("this archive", partial(_held_here, archive), authoritative=False, cached=False)
    if ours and settings.credentials:
        # The archive's own Handle server also has the handles that other tools made.
        own = read_credentials(archive.home / settings.credentials)
        return [
            here,
            _remote(archive, Credentials(own.url, verify=own.verify, api_path=own.api_path)),
        ]
    if ours:
        return [here]
    sources = []
    if partner:
        sources.append(_remote(archive, Credentials(partner.url), tls_context(archive, partner)))
        sources += [here] * partner.mirrored
        for url in partner.mirrors:
            host = next((each for each in everyone if is_at(each, url)), None)
            tls = tls_context(archive, host)
            sources.append(_remote(archive, Credentials(url), tls)._replace(authoritative=False))
    if settings.global_resolver:
        sources.append(
            _remote(archive, Credentials(settings.global_resolver), tls_context(archive, None))
        )
    return sources


def _held_here(archive: Archive, handle: Handle) -> Record | None:
    with archive.read() as tx:
        return records.public_records(tx, [handle.key]).get(handle.key)


def _remote(archive: Archive, server: Credentials, tls: ssl.SSLContext | None = None) -> Source:
    def get(handle: Handle) -> Record | None:
        timeout = archive.settings.handles.timeout_seconds
        try:
            with call_limits.calling(server.url), HandleClient(server, timeout, tls) as client:
                return client.get(handle)
        except UnavailableError as error:
            raise UnreachableError(str(error)) from None

    return Source(server.url, get)
