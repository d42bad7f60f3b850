"""Who this archive is to an identity provider: its name, keys and metadata."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from datetime import datetime

from gateway.archive import Archive, outgoing_tls
from gateway.archive.actors import OPERATOR, record
from gateway.base.disk import write_private
from gateway.base.errors import ConflictError, InputError
from gateway.base.settings import Settings
from gateway.database import Transaction
from gateway.keys import keyring, saml_keys
from idp_bridge.backchannel import BackChannel
from idp_bridge.errors import SamlError
from idp_bridge.keys import KeyPair
from idp_bridge.metadata.model import Contact
from idp_bridge.sp import description
from idp_bridge.sp.service import Service
from idp_bridge.timing import FirstUse

CURRENT, NEXT, PREVIOUS = "saml.pem", "saml-next.pem", "saml-previous.pem"


def entity_id(settings: Settings) -> str:
    return settings.saml.entity_id or settings.link("/saml/metadata")


def service(archive: Archive) -> Service:
    # A key moves from next to current to previous, so in this order none is missed on its way.
    upcoming = saml_keys.read(archive, NEXT)
    current = saml_keys.read(archive, CURRENT) or saml_keys.parse(
        keyring.file_of(archive, "saml").read_bytes()
    )
    settings = archive.settings
    return Service(
        entity_id(settings),
        settings.link(""),
        current,
        upcoming,
        saml_keys.read(archive, PREVIOUS),
        settings.url if settings.saml.shibboleth_urls else None,
    )


def about(settings: Settings) -> description.Description:
    saml = settings.saml
    values = {each.name: getattr(saml, each.name) for each in fields(description.Description)}
    contacts = tuple(Contact(**each.model_dump()) for each in saml.contacts)
    values.update(name=saml.name or settings.name, contacts=contacts)
    return description.Description(**values)


def metadata(archive: Archive) -> bytes:
    return description.metadata(service(archive), about(archive.settings))


def back_channel(archive: Archive) -> BackChannel:
    """Direct calls to IdPs. The client certificate is by default the one in our metadata."""
    return BackChannel(outgoing_tls.tls(archive, usual_certificate=archive.keys / CURRENT))


def first_use(archive: Archive, *, flush: bool = True) -> FirstUse:
    def claim(key: str, until: datetime) -> bool:
        return archive.short_lived.claim("saml-used", key, until - archive.clock(), flush=flush)

    return claim


def prepare_key(archive: Archive, pem: bytes | None = None) -> None:
    """Publish a next key, which decrypts at once but does not sign yet."""
    try:
        pair = saml_keys.generate(archive) if pem is None else KeyPair.from_pem(pem)
    except SamlError as error:
        raise InputError(f"the key cannot be used: {error}") from None
    if pair.certificate_der == service(archive).signing_key.certificate_der:
        raise InputError("that key is the current one")
    with _changing(archive, "saml-key-prepared"):
        if saml_keys.read(archive, NEXT):
            raise ConflictError("a next key is published already: switch to it, or drop it")
        write_private(archive.keys / NEXT, pair.to_pem())


def switch_key(archive: Archive) -> None:
    """Sign with the next key. The old one leaves our metadata, but still decrypts."""
    current = keyring.file_of(archive, "saml")
    with _changing(archive, "saml-key-switched", given_up=NEXT):
        if not saml_keys.read(archive, NEXT):
            raise ConflictError("there is no next key: run `damlr saml key prepare` first")
        if saml_keys.read(archive, PREVIOUS):
            raise ConflictError("an older key is still held: run `damlr saml key drop previous`")
        write_private(archive.keys / PREVIOUS, current.read_bytes())
        (archive.keys / NEXT).replace(current)


def drop_key(archive: Archive, which: str) -> None:
    file = archive.keys / {"next": NEXT, "previous": PREVIOUS}[which]
    with _changing(archive, "saml-key-dropped", given_up=file.name) as tx:
        if not file.exists() and file.name not in keyring.remembered(tx):
            raise ConflictError(f"there is no {which} key")
        file.unlink(missing_ok=True)


@contextmanager
def _changing(archive: Archive, action: str, given_up: str | None = None) -> Iterator[Transaction]:
    with archive.write() as tx:
        yield tx
        keyring.remember(archive, tx, given_up=given_up)
        record(tx, OPERATOR, action)
