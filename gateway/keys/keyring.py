"""The private keys in keys/.

IdPs, partners and portals recognise the archive by them, so a lost key is never replaced
automatically. The database remembers which keys have existed, to tell a lost key from one that has
not been made yet.
"""

import logging
import secrets
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from joserfc.errors import JoseError
from joserfc.jwk import ECKey

from gateway.archive import Archive
from gateway.archive.actors import OPERATOR, record
from gateway.base.disk import write_once
from gateway.base.errors import ConflictError, UnavailableError
from gateway.database import Transaction, state
from gateway.keys import saml_keys
from handles import HandleError
from handles.signing import SigningKey
from idp_bridge.errors import SamlError

MIN_SECRET_LENGTH = 32
_STATE = "keys"

log = logging.getLogger(__name__)
SECRET_FILE = "secret"  # noqa: S105


class Key(NamedTuple):
    file: str
    parse: Callable[[bytes], object]
    generate: Callable[[Archive], bytes]
    aftermath: str  # what follows from replacing it


def _parse_secret(data: bytes) -> None:
    if len(data) < MIN_SECRET_LENGTH:
        raise ValueError("it is cut short")


def _parse_portal_key(pem: bytes) -> None:
    with suppress(JoseError, ValueError, TypeError):
        if (key := ECKey.import_key(pem)).is_private and key.curve_name == "P-256":
            return
    raise ValueError("this is not a private P-256 key in PEM")


def _saml_pair(archive: Archive) -> bytes:
    return saml_keys.generate(archive).to_pem()


KEYS = {
    "secret": Key(
        SECRET_FILE,
        _parse_secret,
        lambda _: secrets.token_bytes(MIN_SECRET_LENGTH),
        "signed links and open forms stop working",
    ),
    "saml": Key("saml.pem", saml_keys.parse, _saml_pair, "every IdP needs our new metadata"),
    "idp": Key(
        "idp.pem", saml_keys.parse, _saml_pair, "every service provider needs our new metadata"
    ),
    "partner": Key(
        "partner.pem",
        SigningKey,
        lambda _: SigningKey.generate_pem(),
        "every partner must run `damlr partner add --replace`",
    ),
    "portals": Key(
        "portals.pem",
        _parse_portal_key,
        lambda _: ECKey.generate_key("P-256").as_pem(private=True),
        "every portal must fetch our key set again",
    ),
}
# The optional keys of a SAML key rollover, each with the command that gives it up.
_ROLLOVER = {
    "saml-next.pem": "run `damlr saml key drop next`",
    "saml-previous.pem": "run `damlr saml key drop previous`",
}
_IDP_NEXT = "idp-next.pem"  # it has signed nothing, and nothing is encrypted for it
_REMEMBERED = {*(key.file for key in KEYS.values()), *_ROLLOVER}


def file_of(archive: Archive, name: str) -> Path:
    """The key is made now if the archive has never had it."""
    file = archive.keys / KEYS[name].file
    if not file.exists():
        if file.name in _expected(archive) and not file.exists():
            raise UnavailableError(f"{file} is missing: {_remedy(archive, name)}")
        write_once(file, KEYS[name].generate(archive))
        log.info("made a first key, %s", file)
        remember_new_keys(archive)
    return file


def replace_lost(archive: Archive, name: str) -> Key:
    key = KEYS[name]
    file = archive.keys / key.file
    if file.exists():
        raise ConflictError(f"{file} exists, and is never overwritten: move it away first")
    content = key.generate(archive)
    with archive.write() as tx:
        record(tx, OPERATOR, "key-replaced", key=name)
        try:
            write_once(file, content)
        except OSError as error:
            raise UnavailableError(f"cannot write {file}: {error.strerror}") from None
        remember(archive, tx)
    return key


def remember_new_keys(archive: Archive) -> None:
    """Record the key files that are new.

    It gives up if the database is busy, since the caller itself may hold the lock. A job soon tries
    again.
    """
    with suppress(UnavailableError):
        with archive.read() as tx:
            has_new_keys = not _present(archive) <= remembered(tx)
        if has_new_keys:
            with archive.write(wait=False) as tx:
                remember(archive, tx)


def remember(archive: Archive, tx: Transaction, *, given_up: str | None = None) -> None:
    state.store(tx, _STATE, sorted((remembered(tx) | _present(archive)) - {given_up}))


def remembered(tx: Transaction) -> set[str]:
    return set(state.get(tx, _STATE) or ())


def faults(archive: Archive) -> Iterator[str]:
    expected = _expected(archive)
    checks = [(key.file, key.parse, _remedy(archive, name)) for name, key in KEYS.items()]
    for name, way in (_ROLLOVER | {_IDP_NEXT: "delete it"}).items():
        checks.append((name, saml_keys.parse, f"restore it from a backup, or {way}"))
    for name, parse, remedy in checks:
        file = archive.keys / name
        try:
            parse(file.read_bytes())
        except FileNotFoundError:
            if name in expected:
                yield f"{file} is missing: {remedy}"
        except OSError as error:
            yield f"{file}: {error.strerror}: run as its owner"
        except (SamlError, HandleError, ValueError) as error:
            yield f"{file} cannot be used ({error}): {remedy}"


def _present(archive: Archive) -> set[str]:
    return {name for name in _REMEMBERED if (archive.keys / name).exists()}


def _expected(archive: Archive) -> set[str]:
    """The key files that must exist. An archive that replaces Shibboleth needs its SAML key."""
    with archive.read() as tx:
        expected = remembered(tx) | {SECRET_FILE}
    return expected | {KEYS["saml"].file} if archive.settings.saml.shibboleth_urls else expected


def _remedy(archive: Archive, name: str) -> str:
    remedy = "restore it from a backup"
    if name == "saml" and archive.settings.saml.shibboleth_urls:
        remedy += ", or from Shibboleth as in step 2 of docs/operators/shibboleth.md"
    first = "move it away and " if (archive.keys / KEYS[name].file).exists() else ""
    return (
        f"{remedy}. To make a new one, {first}run `damlr rekey {name}`; then {KEYS[name].aftermath}"
    )
