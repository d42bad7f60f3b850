"""The mail of a site that has no SMTP server."""

import email
import email.policy
import re

from gateway.mail import sending as mail


def take_mail(site, to=None):
    """Send what is due, then remove and return the messages (to this address), oldest first."""
    mail.send_due(site.archive)
    taken = []
    for file in sorted((site.home / mail.FOLDER).glob("*.eml")):
        message = email.message_from_bytes(file.read_bytes(), policy=email.policy.default)
        if to in (None, message["To"]):
            taken.append(message)
            file.unlink()
    return taken


def link_in(message):
    return re.search(r"https?://\S+", message.get_content())[0]
