"""A connection to one directory. It always uses verified TLS, and a partial answer is an error."""

import re
import ssl
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal
from urllib.parse import urlsplit

import ldap3
from ldap3.core import results
from ldap3.core.exceptions import LDAPException
from ldap3.utils.conv import escape_filter_chars

from idp_bridge.directory.errors import (
    DirectoryUnavailableError,
    PasswordRefusedError,
    SizeLimitError,
    WithheldEntryError,
    WrongPasswordError,
)
from idp_bridge.directory.settings import DirectorySettings

PAGE_SIZE = 500
MAX_ENTRIES = 1_000_000

_PAGED_RESULTS = "1.2.840.113556.1.4.319"
_RANGED = re.compile(r"([^;]+);range=(\d{1,9})-(\d{1,9}|\*)")
_BAD_CREDENTIALS = (results.RESULT_INVALID_CREDENTIALS, results.RESULT_INAPPROPRIATE_AUTHENTICATION)


@dataclass(frozen=True)
class Entry:
    dn: str
    attributes: Mapping[str, Sequence[bytes]]

    def values(self, *names: str) -> tuple[str, ...]:
        """The values of the first of these attributes that has any."""
        for name in names:
            if found := self.attributes.get(name.lower()):
                return tuple(value.decode(errors="replace") for value in found)
        return ()


def any_equals(attributes: Sequence[str], value: str) -> str:
    """A filter in which the value is only ever text."""
    return "(|" + "".join(f"({name}={escape_filter_chars(value)})" for name in attributes) + ")"


class _VerifiedTls(ldap3.Tls):
    """ldap3 checks host names with a function that Python 3.12 removed; let OpenSSL do it."""

    def __init__(self, context: ssl.SSLContext) -> None:
        super().__init__(validate=ssl.CERT_REQUIRED)
        self._context = context

    def wrap_socket(self, connection: Any, do_handshake: bool = False) -> None:
        connection.socket = self._context.wrap_socket(
            connection.socket, server_hostname=connection.server.host
        )


class Connection:
    def __init__(self, settings: DirectorySettings, ldap: Any) -> None:
        self.settings = settings
        self._ldap = ldap

    def search(self, base: str, query: str, attributes: Sequence[str]) -> Iterator[Entry]:
        """Every match below `base`, a page at a time."""
        cookie, count = None, 0
        while True:
            with self._translating_errors():
                self._search(base, query, "SUBTREE", attributes, PAGE_SIZE, cookie)
            if self._code == results.RESULT_SIZE_LIMIT_EXCEEDED:
                yield from map(self._with_all_ranges, self._entries())
                raise self.over_the_limit(base)
            self._expect_success(f"searching {base}")
            control = (self._ldap.result.get("controls") or {}).get(_PAGED_RESULTS)
            if cookie and not control:
                raise self._unavailable(f"searching {base}: it did not say whether more follows")
            cookie = control["value"]["cookie"] if control else None
            page = self._entries()
            count += max(len(page), 1)
            if count > MAX_ENTRIES:
                raise self._unavailable(f"{base} has more than {MAX_ENTRIES:,} entries")
            yield from map(self._with_all_ranges, page)
            if not cookie:
                return

    def over_the_limit(self, base: str) -> SizeLimitError:
        who = f'dn.exact="{self.settings.bind_dn}"' if self.settings.bind_dn else "anonymous"
        advice = f"In OpenLDAP, give the database `olcLimits: {who} size.prtotal=unlimited`"
        cause = self._unavailable(f"searching {base}: sizeLimitExceeded")
        return SizeLimitError(f"{cause}. {advice}")

    def read(self, dn: str, attributes: Sequence[str]) -> Entry | None:
        """None if the directory says that there is no such entry."""
        self._look_up(dn, attributes)
        if self._code == results.RESULT_NO_SUCH_OBJECT:
            return None
        if self._code != results.RESULT_REFERRAL:
            self._expect_success(f"reading {dn}")
        for entry in self._entries():
            return self._with_all_ranges(entry)
        raise WithheldEntryError(
            f"directory {self.settings.name} refers elsewhere for {dn}, or does not show it"
        )

    def bind(self, dn: str, password: str) -> None:
        # Many directories take a name with no password as a successful anonymous bind.
        if not password:
            raise WrongPasswordError(f"no password was given for {dn}")
        # As bytes, since ldap3 would rewrite text by rules that directories do not apply.
        self._ldap.user, self._ldap.password = dn, password.encode()
        self._ldap.authentication = ldap3.SIMPLE
        with self._translating_errors():
            self._ldap.bind(read_server_info=False)
        if self._code in _BAD_CREDENTIALS:
            raise WrongPasswordError(f"the password of {dn} was not accepted")
        self._expect_success(f"signing in as {dn}")

    def add(self, dn: str, classes: Sequence[str], attributes: Mapping[str, Sequence[str]]) -> None:
        with self._translating_errors():
            self._ldap.add(dn, list(classes), {k: list(v) for k, v in attributes.items() if any(v)})
        self._expect_success(f"adding {dn}")

    def delete(self, dn: str) -> None:
        with self._translating_errors():
            self._ldap.delete(dn)
        if self._code != results.RESULT_NO_SUCH_OBJECT:
            self._expect_success(f"deleting {dn}")

    def set_password(self, dn: str, password: str) -> None:
        """By RFC 3062, so that the directory hashes it and applies its own policy."""
        if not password:
            raise PasswordRefusedError("a password cannot be empty")
        with self._translating_errors():
            self._ldap.extend.standard.modify_password(dn, new_password=password.encode())
        if self._code == results.RESULT_CONSTRAINT_VIOLATION:
            raise PasswordRefusedError(self._ldap.result["message"])
        self._expect_success(f"setting the password of {dn}")

    def _start(self) -> None:
        with self._translating_errors():
            self._ldap.open(read_server_info=False)
            if not self._ldap.server.ssl and not self._ldap.start_tls(read_server_info=False):
                raise self._unavailable("StartTLS was refused")

    def _look_up(self, dn: str, attributes: Sequence[str]) -> None:
        with self._translating_errors():
            self._search(dn, "(objectClass=*)", "BASE", attributes, None, None)

    def _with_all_ranges(self, entry: Entry) -> Entry:
        """Active Directory sends many values in ranges, the first as `member;range=0-1499`."""
        attributes = dict(entry.attributes)
        for key in (each for each in entry.attributes if ";range=" in each):
            name = key.partition(";")[0]
            attributes[name] = self._all_ranges(entry, name)
            del attributes[key]
        return Entry(entry.dn, attributes)

    def _all_ranges(self, entry: Entry, name: str) -> list[bytes]:
        values: list[bytes] = []
        parts, start = [entry], 0
        while start <= MAX_ENTRIES:
            ranges = [
                (match[3], found)
                for part in parts
                for key, found in part.attributes.items()
                if (match := _RANGED.fullmatch(key)) and (match[1], int(match[2])) == (name, start)
            ]
            if len(ranges) != 1 or (ranges[0][0] != "*" and int(ranges[0][0]) < start):
                raise self._unavailable(f"{name} of {entry.dn} breaks off after {start:,} values")
            [(end, found)] = ranges
            values += found
            if end == "*":
                return values
            start = int(end) + 1
            self._look_up(entry.dn, [f"{name};range={start}-*"])
            self._expect_success(f"reading {name} of {entry.dn} after {start:,} values")
            parts = self._entries()
        raise self._unavailable(f"{name} of {entry.dn} has more than {MAX_ENTRIES:,} values")

    def _search(
        self,
        base: str,
        query: str,
        scope: Literal["BASE", "SUBTREE"],
        attributes: Sequence[str],
        page_size: int | None,
        cookie: bytes | None,
    ) -> None:
        self._ldap.search(
            base,
            query,
            scope,
            dereference_aliases=ldap3.DEREF_NEVER,
            attributes=list(attributes),
            paged_size=page_size,
            paged_cookie=cookie,
        )

    def _entries(self) -> list[Entry]:
        return [
            Entry(item["dn"], {k.lower(): v or () for k, v in item["raw_attributes"].items()})
            for item in self._ldap.response or ()
            if item["type"] == "searchResEntry"
        ]

    @property
    def _code(self) -> int:
        return int(self._ldap.result["result"])

    def _expect_success(self, doing: str) -> None:
        # ldap3 itself lets an answer pass that a size or time limit cut short.
        if self._code != results.RESULT_SUCCESS:
            result = self._ldap.result
            raise self._unavailable(f"{doing}: {result['description']} {result['message']}".strip())

    @contextmanager
    def _translating_errors(self) -> Iterator[None]:
        try:
            yield
        except (LDAPException, OSError) as error:
            raise self._unavailable(self._ldap.last_error or str(error)) from error
        except (LookupError, TypeError, ValueError) as error:  # from ldap3's decoder
            raise self._unavailable(f"its reply is not LDAP ({type(error).__name__})") from None

    def _unavailable(self, cause: str) -> DirectoryUnavailableError:
        return _unavailable(self.settings, cause)


def _unavailable(settings: DirectorySettings, cause: str) -> DirectoryUnavailableError:
    return DirectoryUnavailableError(f"directory {settings.name} ({settings.url}): {cause}")


def _read_secret(path: Path) -> str:
    data = path.read_bytes()
    encoding = "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    return data.decode(encoding).rstrip("\r\n")


@contextmanager
def connect(settings: DirectorySettings, folder: Path) -> Iterator[Connection]:
    """Connect as the service account, if there is one. Files are relative to `folder`."""
    try:
        ca_file = settings.ca_file and folder / settings.ca_file
        context = ssl.create_default_context(cafile=ca_file)
    except OSError as error:
        raise _unavailable(settings, f"cannot use ca_file {ca_file}: {error}") from error
    try:
        password = _read_secret(folder / settings.password_file) if settings.password_file else ""
    except OSError as error:
        raise _unavailable(settings, f"cannot read password_file: {error}") from error
    except UnicodeError:
        raise _unavailable(settings, "password_file is not UTF-8 text") from None

    url = urlsplit(settings.url)
    is_ldaps = url.scheme == "ldaps"
    server = ldap3.Server(
        url.hostname or "",
        url.port or (636 if is_ldaps else 389),
        use_ssl=is_ldaps,
        tls=_VerifiedTls(context),
        get_info=ldap3.NONE,
        connect_timeout=settings.timeout_seconds,
    )
    ldap: Any = ldap3.Connection(
        server,
        auto_referrals=False,  # following one would hand our password to whichever host it names
        auto_range=False,  # ldap3 would take a range that fails for the last one
        return_empty_attributes=False,
        check_names=False,
        receive_timeout=settings.timeout_seconds,
    )
    connection = Connection(settings, ldap)
    try:
        connection._start()
        if settings.bind_dn:
            try:
                connection.bind(settings.bind_dn, password)
            except WrongPasswordError as error:
                raise _unavailable(settings, str(error)) from error
        yield connection
    finally:
        with suppress(LDAPException, OSError):
            ldap.unbind()
        if ldap.socket:
            ldap.socket.close()
