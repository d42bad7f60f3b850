"""damlr and Shibboleth SP side by side, both trusting the test IdP."""

from contextlib import closing, contextmanager
from typing import NamedTuple
from urllib.parse import unquote

import lxml.html

from idp_bridge.metadata.reader import parse_entities
from tests.gateway.signin.federation import Pair, user_of, with_key
from tests.idp_bridge.scripted import Question, key, scripted_idp
from tests.peers import Browser, shibboleth_sp
from tests.site import Site


class Verdict(NamedTuple):
    """`user` is the eppn. Shibboleth may open a session without one, which admits nobody."""

    user: str | None
    remark: str


class Damlr:
    def __init__(self, site, idp, browser):
        self.pair, self.browser, self.profile = Pair(site, idp), browser, None

    def judge(self, variation):
        if variation.profile != self.profile:
            self.profile = variation.profile
            self.pair.trust("--profile", self.profile.value)
        self.browser.cookies.clear()
        question = self.pair.begin(self.browser)
        fields = variation.answer(self.pair.idp, question, key("sp").certificate_der)
        reply = self.pair.present(self.browser, question, fields, headers={"Accept": "*/*"})
        self.pair.idp.soap_answers.clear()
        if reply.is_redirect:
            return Verdict(unquote(user_of(self.browser)).removeprefix("UNI_EX:"), "accepted")
        assert reply.status_code in (400, 403, 502), f"{variation}: {reply.text}"
        return Verdict(None, reply.json()["reason"])


class Shibboleth:
    def __init__(self, sp, idp, browser):
        self.sp, self.idp, self.browser = sp, idp, browser
        self.certificate = parse_entities(sp.metadata())[0].sp.encryption_certificates[0]

    def judge(self, variation):
        self.browser.cookies.clear()
        login = self.browser.get(self.sp.login_url(self.idp.entity_id, variation.profile))
        assert login.is_redirect, f"Shibboleth has stopped answering, before {variation}"
        question = Question.in_url(login.headers["Location"], variation.profile)
        fields = variation.answer(self.idp, question, self.certificate)
        reply = Pair(None, self.idp).present(self.browser, question, fields)
        self.idp.soap_answers.clear()
        if reply.is_redirect:
            values = self.sp.session(self.browser).get("eppn", "").split(";")
            # To damlr, a repeated value is one value, and an identifier has no case.
            user = ";".join(dict.fromkeys(values)).lower() or None
            return Verdict(user, "accepted" if user else "a session with no eppn")
        said = [each.text_content() for each in lxml.html.fromstring(reply.content).iter("p")]
        return Verdict(None, " ".join(" ".join(said[4:]).split())[:200])


@contextmanager
def side_by_side(folder):
    toml = "[saml]\nattempts_per_minute = 1000000"
    with (
        scripted_idp() as idp,
        closing(with_key(Site(folder, toml=toml))) as site,
        shibboleth_sp(idp.metadata()) as sp,
        site.browser(follow_redirects=False) as ours,
        Browser(follow_redirects=False) as theirs,
    ):
        yield Damlr(site, idp, ours), Shibboleth(sp, idp, theirs)
