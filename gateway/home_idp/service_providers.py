"""Which service providers the home IdP answers, and what each is told."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

from gateway.archive import Archive
from gateway.archive.actors import Actor, record
from gateway.base.errors import InputError, NotFoundError
from gateway.base.settings import Settings
from gateway.database import Transaction
from gateway.home_idp.store import home_consents, home_providers
from gateway.home_idp.store.home_providers import StoredProvider
from gateway.keys import sp_metadata
from idp_bridge import xmldoc
from idp_bridge.errors import SamlError
from idp_bridge.home.model import ServiceProvider
from idp_bridge.home.release import Detail
from idp_bridge.keys import public_key
from idp_bridge.metadata.model import Entity
from idp_bridge.metadata.reader import parse_entities
from idp_bridge.urls import is_secure_url

MAX_METADATA_BYTES = 1_000_000


@dataclass(frozen=True)
class ProviderSummary:
    entity_id: str
    name: str
    release: list[Detail]
    allow_sha1: bool
    encrypt: bool
    attribute_query: bool
    valid_until: datetime | None


def trust(
    tx: Transaction,
    actor: Actor,
    metadata: bytes,
    source: str = "the metadata",
    *,
    release: Collection[Detail] = (),
    allow_sha1: bool = False,
    encrypt: bool = True,
    attribute_query: bool = False,
) -> ProviderSummary:
    """Add a provider, or replace all that is known of it. No `release` means the settings' list."""
    actor.require_administrator()
    if beyond := sorted(set(release) - tx.settings.home.release):
        raise InputError(f"release: the setting home.release does not allow {', '.join(beyond)}")
    try:
        document = xmldoc.serialize(xmldoc.parse(metadata, max_bytes=MAX_METADATA_BYTES)).decode()
        entity = _usable_entity(document, tx.now)
    except (SamlError, InputError) as error:
        raise InputError(f"{source}: {error}") from None
    if entity.entity_id == sp_metadata.entity_id(tx.settings):
        raise InputError(f"{source}: this is the archive itself, which is trusted already")
    details = sorted({str(each) for each in release}) or None
    stored = StoredProvider(
        entity.entity_id, document, details, allow_sha1, encrypt, attribute_query
    )
    home_providers.store(tx, stored)
    summary = _summary(tx.settings, stored)
    record(tx, actor, "provider-trusted", provider=entity.entity_id, release=summary.release)
    return summary


def distrust(tx: Transaction, actor: Actor, entity_id: str) -> None:
    actor.require_administrator()
    if home_providers.by_entity_id(tx, entity_id) is None:
        raise NotFoundError(f"{entity_id} is not among the providers that were added")
    home_providers.remove(tx, entity_id)
    home_consents.remove_for_provider(tx, entity_id)
    record(tx, actor, "provider-removed", provider=entity_id)


def listing(tx: Transaction) -> list[ProviderSummary]:
    return [_summary(tx.settings, each) for each in home_providers.everyone(tx)]


def find(archive: Archive, entity_id: str) -> ServiceProvider | None:
    if not entity_id.isprintable():
        return None
    if entity_id == sp_metadata.entity_id(archive.settings):
        document = sp_metadata.metadata(archive).decode()
        return _provider(archive, StoredProvider(entity_id, document, None, False, True, False))
    with archive.read() as tx:
        stored = home_providers.by_entity_id(tx, entity_id)
    return stored and _provider(archive, stored)


def _provider(archive: Archive, stored: StoredProvider) -> ServiceProvider | None:
    [entity] = _entities(stored.document)
    if entity.sp is None or (entity.valid_until and entity.valid_until <= archive.clock()):
        return None
    return ServiceProvider(
        stored.entity_id,
        _name(archive.settings, entity),
        entity.sp,
        _release(archive.settings, stored),
        stored.allow_sha1,
        stored.encrypt,
        stored.attribute_query,
    )


def _name(settings: Settings, entity: Entity) -> str:
    """Two archives may have kept the default name, and a person must see who would be told."""
    is_ours = entity.entity_id == sp_metadata.entity_id(settings)
    is_namesake = entity.name.casefold() == settings.name.casefold() and not is_ours
    return f"{entity.name} ({entity.entity_id})" if is_namesake else entity.name


def _usable_entity(document: str, now: datetime) -> Entity:
    entities = _entities(document)
    if len(entities) != 1:
        raise InputError(f"give the metadata of one service provider; this has {len(entities)}")
    [entity] = entities
    if entity.sp is None:
        raise InputError("this is not a service provider; `damlr idp add` takes identity providers")
    if entity.valid_until and entity.valid_until <= now:
        raise InputError(f"this metadata expired on {entity.valid_until:%Y-%m-%d}")
    if not any(is_secure_url(each.location) for each in entity.sp.assertion_consumers):
        raise InputError("the service provider has no assertion consumer with an https address")
    for certificate in (*entity.sp.signing_certificates, *entity.sp.encryption_certificates):
        public_key(certificate)
    return entity


@lru_cache(maxsize=64)
def _entities(document: str) -> list[Entity]:
    return parse_entities(document.encode())


def _release(settings: Settings, stored: StoredProvider) -> frozenset[Detail]:
    allowed = settings.home.release
    return frozenset(each for each in allowed if stored.release is None or each in stored.release)


def _summary(settings: Settings, stored: StoredProvider) -> ProviderSummary:
    [entity] = _entities(stored.document)
    return ProviderSummary(
        stored.entity_id,
        _name(settings, entity),
        [each for each in Detail if each in _release(settings, stored)],
        stored.allow_sha1,
        stored.encrypt,
        stored.attribute_query,
        entity.valid_until,
    )
