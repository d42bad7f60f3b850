"""Sending mail. It is queued in the transaction of the change, so it goes only if that commits."""

import logging
import secrets
import smtplib
import ssl
from base64 import b64encode
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from datetime import timedelta
from email import policy
from email.headerregistry import Address
from email.message import EmailMessage
from urllib.parse import urlsplit

from gateway.archive import Archive, trusted_time
from gateway.base import i18n
from gateway.base.disk import write_private
from gateway.base.emails import Recipient, parse_email
from gateway.base.errors import InputError, UnavailableError
from gateway.base.i18n import Words
from gateway.base.settings import Settings
from gateway.base.textfiles import read_secret
from gateway.database import Transaction
from gateway.mail import store
from gateway.mail.store import LONGEST_PAUSE, QueuedMail

log = logging.getLogger(__name__)

FOLDER = "outbox"
MAX_SUBJECT = 200
GIVE_UP_AFTER = timedelta(days=5)
KEEP_ABANDONED = timedelta(days=30)
_LEASE = timedelta(minutes=10)  # keeps other hosts from sending the same message
_GO_ON, _LOGGED_IN = 334, 235  # SMTP's replies to AUTH

_Send = Callable[[QueuedMail], None]


def queue(tx: Transaction, to: str, subject: str, body: str) -> bool:
    """Queue plain text, to be sent once `tx` commits. Return False if the address is unusable."""
    try:
        recipient = parse_email(to)
    except ValueError:
        log.warning("a message was not queued: its recipient is not an e-mail address")
        return False
    store.add(tx, secrets.token_hex(16), recipient, _one_line(subject)[:MAX_SUBJECT], body)
    return True


def write(tx: Transaction, to: Recipient, subject: Words, *paragraphs: Words) -> None:
    """Like `queue`, in the recipient's language and above the archive's name."""
    with tx.languages.speaking(to.language):
        body = "\n\n".join([*filter(None, map(str, paragraphs)), tx.settings.name])
        queue(tx, to.address, str(subject), body + "\n")


def in_this_language(address: str) -> Recipient:
    """For somebody with no account: the best guess is the language of whoever causes the mail."""
    return Recipient(address, i18n.current.get().tag)


def send_due(archive: Archive) -> int:
    """Send the messages that are due, and return how many were sent."""
    with archive.read() as tx:
        if store.next_due(tx) is None:
            return 0
    sent = 0
    queued = _claim(archive)
    try:
        with _transport(archive) as send:
            while queued:
                sent += _deliver(archive, queued, send)
                queued = _claim(archive)
    except (OSError, UnicodeError, InputError) as error:  # the transport failed, not one message
        while queued:
            _note_failure(archive, queued, f"{type(error).__name__}: {error}", permanent=False)
            queued = _claim(archive)
    return sent


def send_test(archive: Archive, to: str) -> None:
    """Send a test message at once, without the outbox. Raises ValueError for a bad address."""
    now, body = archive.clock(), f"Mail from {archive.settings.url} arrives.\n"
    queued = QueuedMail(
        0, secrets.token_hex(16), parse_email(to), "A test", body, now, now, 0, None
    )
    try:
        with _transport(archive) as send:
            send(queued)
    except (OSError, UnicodeError) as error:
        raise UnavailableError(f"not sent: {type(error).__name__}: {error}") from error


def sweep(tx: Transaction) -> bool:
    return store.remove_abandoned(tx, tx.now - KEEP_ABANDONED)


def _claim(archive: Archive) -> QueuedMail | None:
    with archive.write() as tx:
        if queued := store.next_due(tx):
            store.update(tx, queued, due_at=tx.now + _LEASE)
        return queued


def _deliver(archive: Archive, queued: QueuedMail, send: _Send) -> bool:
    reply: str | bytes
    try:
        send(queued)
    except smtplib.SMTPRecipientsRefused as error:
        [(code, reply)] = error.recipients.values()
    except smtplib.SMTPDataError as error:
        code, reply = error.smtp_code, error.smtp_error
    else:
        with archive.write() as tx:
            store.remove(tx, queued)
        return True
    words = reply if isinstance(reply, str) else reply.decode(errors="replace")
    _note_failure(archive, queued, f"{code} {words}", permanent=code >= 500)
    return False


def _note_failure(archive: Archive, queued: QueuedMail, problem: str, *, permanent: bool) -> None:
    problem = _one_line(problem)[:500]
    with archive.write() as tx:
        abandoned = permanent or trusted_time.trusted(tx) - queued.queued_at >= GIVE_UP_AFTER
        pause = min(timedelta(minutes=2 ** min(queued.attempts, 10)), LONGEST_PAUSE)
        due_at = None if abandoned else tx.now + pause
        store.update(tx, queued, attempts=queued.attempts + 1, problem=problem, due_at=due_at)
    outcome = "is given up" if abandoned else "will be tried again"
    log.warning("message %d %s: %s", queued.id, outcome, problem)


def _transport(archive: Archive) -> AbstractContextManager[_Send]:
    return _smtp(archive) if archive.settings.mail.host else _folder(archive)


@contextmanager
def _folder(archive: Archive) -> Iterator[_Send]:
    folder = archive.home / FOLDER
    folder.mkdir(mode=0o700, exist_ok=True)

    def write(queued: QueuedMail) -> None:
        # Eight bits, so that a link can be copied from the file as it stands.
        message = _compose(archive.settings, queued, encoding="8bit")
        name = f"{queued.queued_at:%Y%m%dT%H%M%S.%f}-{queued.id}-{queued.token[:8]}.eml"
        write_private(folder / name, message.as_bytes())

    yield write


@contextmanager
def _smtp(archive: Archive) -> Iterator[_Send]:
    settings, mail = archive.settings, archive.settings.mail
    trust = ssl.create_default_context(cafile=mail.ca_file and archive.home / mail.ca_file)
    where = (mail.host or "", mail.server_port, _own_host(settings))
    server = (
        smtplib.SMTP_SSL(*where, timeout=mail.timeout_seconds, context=trust)
        if mail.security == "tls"
        else smtplib.SMTP(*where, timeout=mail.timeout_seconds)
    )

    def send(queued: QueuedMail) -> None:
        message = _compose(settings, queued, encoding="quoted-printable")
        server.sendmail(_sender(settings), [queued.recipient], message.as_bytes(policy=policy.SMTP))

    with closing(server):
        if mail.security == "starttls":
            server.starttls(context=trust)
        if mail.username and mail.password_file:
            _log_in(server, mail.username, read_secret(archive.home / mail.password_file))
        yield send
        with suppress(OSError):
            server.quit()


def _log_in(server: smtplib.SMTP, username: str, password: str) -> None:
    """smtplib takes only ASCII here, where RFC 4616 asks for UTF-8."""
    if (username + password).isascii():
        server.login(username, password)
        return
    server.ehlo_or_helo_if_needed()
    offered = server.esmtp_features.get("auth", "").upper().split()
    if "PLAIN" in offered:
        mechanism, answers = "PLAIN", [f"\0{username}\0{password}"]
    elif "LOGIN" in offered:
        mechanism, answers = "LOGIN", [username, password]
    else:
        raise smtplib.SMTPNotSupportedError(
            "the server offers neither AUTH PLAIN nor AUTH LOGIN, one of which is needed for a "
            "user name or password that is not ASCII"
        )
    code, reply = server.docmd("AUTH", mechanism)
    for answer in answers:
        if code == _GO_ON:
            code, reply = server.docmd(b64encode(answer.encode()).decode())
    if code != _LOGGED_IN:
        raise smtplib.SMTPAuthenticationError(code, reply)


def _compose(settings: Settings, queued: QueuedMail, encoding: str) -> EmailMessage:
    message = EmailMessage()
    name, _, domain = _sender(settings).rpartition("@")
    message["From"] = Address(_one_line(settings.name), name, domain)
    message["To"] = queued.recipient
    message["Subject"] = queued.subject
    message["Date"] = queued.queued_at
    message["Message-ID"] = f"<{queued.token}@{domain}>"
    message["Auto-Submitted"] = "auto-generated"
    message.set_content(queued.body, cte=encoding)
    return message


def _sender(settings: Settings) -> str:
    with suppress(ValueError):
        return parse_email(settings.mail.sender or settings.contact or "")
    return f"no-reply@{_own_host(settings)}"


def _own_host(settings: Settings) -> str:
    host = urlsplit(settings.url).hostname or ""
    return host if host[-1:].isalpha() and ":" not in host else "localhost"


def _one_line(text: str) -> str:
    """For a header, where "=?" would begin an encoded word that could hold a line break."""
    printable = "".join(each if each.isprintable() else " " for each in text)
    return " ".join(printable.replace("=?", "= ?").split())
