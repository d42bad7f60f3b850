"""Whether the home IdP is on, its keys, and how it describes itself."""

from functools import lru_cache

from gateway.archive import Archive
from gateway.archive.actors import Actor, record
from gateway.base.disk import write_private
from gateway.base.errors import ConflictError, NotFoundError, UnavailableError
from gateway.base.settings import Settings
from gateway.database import Transaction, state
from gateway.keys import keyring, saml_keys
from idp_bridge.home.metadata import describe
from idp_bridge.home.model import HomeIdp
from idp_bridge.metadata.model import Entity
from idp_bridge.metadata.reader import parse_entities
from idp_bridge.sp.trust import TrustedIdp

KEY_FILE = "idp.pem"
NEXT_KEY_FILE = "idp-next.pem"
_IS_ON = "home.is_on"


def entity_id(settings: Settings) -> str:
    return settings.link("/idp/metadata")


def user_id(settings: Settings, identifier: str) -> str:
    return f"{settings.id}:{identifier}"


def as_actor(settings: Settings, identifier: str) -> Actor:
    """One of our people, as the audit trail names them."""
    return Actor(user_id(settings, identifier))


def is_on(tx: Transaction) -> bool:
    return bool(state.get(tx, _IS_ON))


def takes_guests(tx: Transaction) -> bool:
    return tx.settings.home.guests.registration != "closed" and is_on(tx)


def turn_on(archive: Archive, actor: Actor) -> None:
    keyring.file_of(archive, "idp")
    _switch(archive, actor, True)


def turn_off(archive: Archive, actor: Actor) -> None:
    """Keys, accounts and providers are kept."""
    _switch(archive, actor, False)


def prepare_key(archive: Archive, actor: Actor) -> None:
    """Publish a second key, which signs nothing yet."""
    if home_idp(archive).other_keys:
        raise ConflictError("a next key is published already: run `damlr home key switch`")
    write_private(archive.keys / NEXT_KEY_FILE, saml_keys.generate(archive).to_pem())
    with archive.write() as tx:
        record(tx, actor, "home-key-prepared")


def switch_key(archive: Archive, actor: Actor) -> None:
    if not home_idp(archive).other_keys:
        raise ConflictError("there is no next key: run `damlr home key prepare` first")
    with archive.write() as tx:
        record(tx, actor, "home-key-switched")
        (archive.keys / NEXT_KEY_FILE).replace(archive.keys / KEY_FILE)


def home_idp(archive: Archive) -> HomeIdp:
    with archive.read() as tx:
        if not is_on(tx):
            raise NotFoundError("the home identity provider is off: run `damlr home enable`")
    return _load_home_idp(archive)


def as_trusted(archive: Archive) -> TrustedIdp | None:
    """The home IdP as the archive's service provider sees it. None while it is off."""
    with archive.read() as tx:
        if not is_on(tx):
            return None
    settings, entity = archive.settings, _entity(_load_home_idp(archive))
    return TrustedIdp(entity, settings.id, owns_federation_id=True, scope=settings.home.scope)


def _switch(archive: Archive, actor: Actor, on: bool) -> None:
    actor.require_administrator()
    with archive.write() as tx:
        keyring.remember(archive, tx)
        if is_on(tx) != on:
            state.store(tx, _IS_ON, on)
            record(tx, actor, "home-idp-enabled" if on else "home-idp-disabled")


def _load_home_idp(archive: Archive) -> HomeIdp:
    settings = archive.settings
    next_key, key = saml_keys.read(archive, NEXT_KEY_FILE), saml_keys.read(archive, KEY_FILE)
    if key is None:
        raise UnavailableError(f"{archive.keys / KEY_FILE} is missing: restore it from a backup")
    return HomeIdp(
        entity_id=entity_id(settings),
        url=settings.link("/idp"),
        name=settings.name,
        federation_id=settings.id,
        key=key,
        other_keys=(next_key,) if next_key else (),
        scope=settings.home.scope,
        support_email=settings.contact,
        offers_second_factor=True,
    )


@lru_cache(maxsize=8)
def _entity(idp: HomeIdp) -> Entity:
    return parse_entities(describe(idp))[0]
