"""One sign-in at the library's service provider, step by step."""

from datetime import UTC, datetime

from idp_bridge.backchannel import BackChannel
from idp_bridge.sp.provider import ServiceProvider
from idp_bridge.sp.service import Service
from idp_bridge.sp.trust import TrustedIdp
from idp_bridge.tls import Tls
from tests.idp_bridge.scripted import Question, key


def service(**options):
    return Service("https://sp.example.org/entity", "https://sp.example.org", key("sp"), **options)


def memory():
    seen = set()
    return lambda name, until: name not in seen and not seen.add(name)


class Journey:
    def __init__(self, idp, profile, *, tls=None, own=None, **trust):
        self.idp, self.profile = idp, profile
        self.provider = ServiceProvider(own or service(), BackChannel(tls or Tls()), memory())
        self.trusted = TrustedIdp(idp.entity(), "UNI_EX", profile=profile, **trust)
        self.begin()

    def begin(self, **asked):
        now = datetime.now(UTC)
        self.url, self.attempt = self.provider.begin(self.trusted, "state", now, **asked)
        self.question = Question.in_url(self.url)

    def assertion(self, *arguments, **options):
        return self.idp.assertion(self.question, *arguments, **options)

    def complete(self, content=None, **options):
        content = self.assertion() if content is None else content
        return self.present(self.idp.answer(self.question, content, **options))

    def present(self, fields):
        arguments = self.trusted, self.attempt
        if "SAMLart" in fields:
            return self.provider.complete_artifact(
                *arguments, fields["SAMLart"].split("&"), datetime.now(UTC)
            )
        return self.provider.complete_post(*arguments, fields["SAMLResponse"], datetime.now(UTC))
