"""Checks before a server starts. Each fault names the setting or file, and how to correct it."""

import os
import shlex
import ssl
import stat
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import filetype

from gateway.archive import Archive
from gateway.base.errors import InputError, StoreLoginError, UnavailableError
from gateway.base.findings import Finding, Severity
from gateway.base.mediatypes import media_type
from gateway.base.settings import FILE_NAME
from gateway.base.textfiles import read_bytes, read_secret
from gateway.keys import keyring
from gateway.keys.keyring import MIN_SECRET_LENGTH

MAX_PEM_BYTES = 1_000_000


def require_sound(archive: Archive) -> None:
    if found := list(_faults(archive)):
        raise InputError.listing(f"the archive in {archive.home} cannot be served:", found)
    keyring.remember_new_keys(archive)


def findings(archive: Archive) -> Iterator[Finding]:
    for fault in _faults(archive):
        yield Finding(Severity.FAILURE, "start", fault)


def _faults(archive: Archive) -> Iterator[str]:
    yield from _open_to_others(archive)
    yield from keyring.faults(archive)
    yield from _redis(archive)
    yield from _proxies_and_tls(archive)
    unusable = list(_swapped_tls_files(archive)) or list(_named_files(archive))
    yield from unusable or _contents(archive)


def _open_to_others(archive: Archive) -> Iterator[str]:
    try:
        for path in (archive.home, archive.home / FILE_NAME):
            if path.stat().st_mode & stat.S_IWOTH:
                yield f"anyone may change {path}: run `chmod o-w {shlex.quote(str(path))}`"
        for path in (archive.data, archive.keys, *sorted(archive.keys.rglob("*"))):
            if path.stat().st_mode & (stat.S_IRWXG | stat.S_IRWXO):
                command = f"chmod {700 if path.is_dir() else 600} {shlex.quote(str(path))}"
                yield f"{path} is open to others than its owner: run `{command}`"
    except OSError as error:
        yield f"{error.filename}: {error.strerror}: run as its owner, or restore it from a backup"


def _redis(archive: Archive) -> Iterator[str]:
    """A Redis that is merely down does not stop the start: signed-in users can do without it."""
    if archive.settings.store.redis:
        try:
            archive.short_lived.get("start", "")
        except StoreLoginError as error:
            yield str(error)
        except UnavailableError:
            return


def _proxies_and_tls(archive: Archive) -> Iterator[str]:
    server, secure = archive.settings.server, archive.settings.secure
    if server.tls_certificate and not secure:
        yield "server.tls_certificate: the url is http://; make it https://, or remove this key"
    if secure and not server.tls_certificate and not server.trusted_proxies:
        yield (
            "server.trusted_proxies: an https:// url needs server.tls_certificate, or the address "
            'of the proxy that ends TLS, like trusted_proxies = ["127.0.0.1"]'
        )
    if any(network.prefixlen == 0 for network in server.trusted_proxies):
        yield "server.trusted_proxies: any client could forge its address; list only the proxies"
    for folder in server.hand_off:
        if not os.path.isdir(folder):
            yield f"server.hand_off: {folder} is not a folder: correct the path, or remove it"


def _swapped_tls_files(archive: Archive) -> Iterator[str]:
    def has_key(name: Path) -> bool:
        return b"PRIVATE KEY" in read_bytes(archive.home / name, MAX_PEM_BYTES)

    certificate, key = archive.settings.server.tls_certificate, archive.settings.server.tls_key
    with suppress(InputError):
        if certificate and key and has_key(certificate) and not has_key(key):
            yield "server.tls_certificate names the key, and server.tls_key does not: swap them"


def _named_files(archive: Archive) -> Iterator[str]:
    settings = archive.settings
    public = {
        "logo": settings.logo,
        "server.tls_certificate": settings.server.tls_certificate,
        "outgoing.ca_file": settings.outgoing.ca_file,
        "mail.ca_file": settings.mail.ca_file,
    }
    secret = settings.secret_files
    for number, directory in enumerate(settings.home.directories):
        public[f"home.directories.{number}.ca_file"] = directory.ca_file
    for key, name in (public | secret).items():
        if name and (fault := _file_fault(archive.home / name, key in secret)):
            yield f"{key}: {fault}"


def _file_fault(file: Path, is_secret: bool) -> str | None:
    """A group may read a secret outside keys/, as Debian's ssl-cert does."""
    try:
        file.open("rb").close()
    except OSError as error:
        return f"cannot read {file} ({error.strerror}): correct the path, or the file's owner"
    if is_secret and file.stat().st_mode & stat.S_IRWXO:
        return f"anyone may open {file}: run `chmod 600 {shlex.quote(str(file))}`"
    return None


def _is_image(file: Path) -> bool:
    return media_type(file.name).startswith("image/") or bool(filetype.is_image(file))


def _contents(archive: Archive) -> Iterator[str]:
    server, home = archive.settings.server, archive.home
    if server.tls_certificate and server.tls_key:
        try:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(home / server.tls_certificate, home / server.tls_key, "")
        except ssl.SSLError:
            yield "server.tls_key: give the unencrypted PEM key of server.tls_certificate"
    if (logo := archive.settings.logo) and not _is_image(home / logo):
        yield f"logo: {logo} is not an image, and would be shown to everybody"
    try:
        archive.languages.choose([])
    except InputError as error:
        yield str(error)
    if server.metrics_token_file:
        try:
            token = read_secret(home / server.metrics_token_file)
        except InputError:
            token = ""
        if len(token) < MIN_SECRET_LENGTH or not token.isascii() or token.split() != [token]:
            yield (
                f"server.metrics_token_file: it needs one word of {MIN_SECRET_LENGTH} ASCII "
                "characters or more; make one with `openssl rand -hex 32`"
            )
