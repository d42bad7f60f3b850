"""An SMTP server that keeps what it is sent."""

import email
import email.policy
from contextlib import contextmanager

from aiosmtpd.controller import Controller

from tests.peers.processes import free_port, wait_until


class SmtpSink:
    host = "127.0.0.1"

    def __init__(self, port):
        self.port = port
        self.messages = []
        self.recipients = []
        self.refusals = {}  # address: the reply to RCPT, such as "451 Try later"

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if address in self.refusals:
            return self.refusals[address]
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.recipients.extend(envelope.rcpt_tos)
        self.messages.append(
            email.message_from_bytes(envelope.content, policy=email.policy.default)
        )
        return "250 OK"

    def take(self, to):
        """Wait for the oldest message to this address, and remove it."""
        message = wait_until(
            lambda: next((each for each in self.messages if to in each["To"]), None),
            f"mail to {to}",
            seconds=30,
        )
        self.messages.remove(message)
        return message


@contextmanager
def smtp_sink(port=None, **options):
    """`options` go to aiosmtpd: `tls_context`, `ssl_context`, `authenticator` and so on."""
    sink = SmtpSink(port or free_port())
    server = Controller(
        sink, sink.host, sink.port, ready_timeout=30, server_hostname="localhost", **options
    )
    server.start()
    try:
        yield sink
    finally:
        server.stop()
