"""An archive, a scripted identity provider that it trusts, and a feed to publish IdPs in."""

import hashlib
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from urllib.parse import unquote

import lxml.html

from gateway.base.disk import write_private
from gateway.keys import sp_metadata
from tests.idp_bridge import scripted_openid
from tests.idp_bridge.scripted import ALICE, Question, ScriptedIdp, feed, key, web_server


def with_key(site):
    """Making a key of full size for each test would take longer than the test."""
    write_private(site.archive.keys / sp_metadata.CURRENT, key("sp").to_pem())
    return site


def text_of(page, element_id=None):
    root = lxml.html.fromstring(page.text)
    node = root.get_element_by_id(element_id) if element_id else root
    return " ".join(node.text_content().split())


def user_of(browser):
    page = browser.get("/me/profile", follow_redirects=False)
    return text_of(page, "user-id") if page.status_code == 200 else None


def institution(number, name=None, **options):
    host = f"https://idp.uni{number}.example"
    name = name or f"University {number}"
    return ScriptedIdp(host, f"{host}/entity", name, (f"uni{number}.example",), **options)


class Pair:
    """The archive and one IdP, with a browser's steps between them."""

    def __init__(self, site, idp):
        self.site, self.idp = site, idp

    def trust(self, *options, federation_id="UNI_EX", status=0):
        file = self.site.folder / f"{federation_id}.xml"
        file.write_text(self.idp.metadata(), encoding="utf-8")
        return self.site.damlr("idp", "add", file, "--id", federation_id, *options, status=status)

    def begin(self, browser, onward="/me/profile"):
        query = {"idp": self.idp.entity_id, "next": onward}
        response = browser.get("/login", params=query, follow_redirects=False)
        assert response.status_code == 302, response.text
        return Question.in_url(response.headers["Location"])

    def answer(self, question, attributes=ALICE, **options):
        return self.idp.answer(question, self.idp.assertion(question, attributes, **options))

    def present(self, browser, question, fields, **options):
        if question.profile.uses_artifact:
            return browser.get(question.recipient, params=fields, **options)
        return browser.post(question.recipient, data=fields, **options)

    def sign_in(self, browser, attributes=ALICE, **options):
        question = self.begin(browser)
        return self.present(browser, question, self.answer(question, attributes, **options))

    def user_for(self, attributes=ALICE, **options):
        """The userID that a new browser gets, or None."""
        with self.site.browser() as browser:
            self.sign_in(browser, attributes, **options)
            return user_of(browser)


class Publisher:
    """Serves a signed feed at /feed.xml, and the same entities by MDQ."""

    def __init__(self, folder):
        self.certificate = folder / "federation.pem"
        self.certificate.write_bytes(key("federation").certificate_pem)
        self.documents, self.statuses, self.is_down, self.url = {}, [], False, None

    def publish(self, *idps, days=7, signer="federation"):
        until = datetime.now(UTC) + timedelta(days=days)

        def signed(entities):
            return feed([e.metadata() for e in entities], signer and key(signer), valid_until=until)

        self.documents = {f"/entities/{each.entity_id}": signed([each]) for each in idps}
        self.documents["/feed.xml"] = signed(idps)

    def add_to(self, site, *options, federation_id="EDU_GN", status=0):
        url = self.url if "--mdq" in options else f"{self.url}/feed.xml"
        pinned = ["--id", federation_id, "--cert", self.certificate]
        return site.damlr("idp", "add", url, *pinned, *options, status=status)

    def handle(self, request):
        body = self.documents.get(unquote(request.path), b"")
        etag = f'"{hashlib.sha256(body).hexdigest()}"'
        status = 304 if request.headers.get("If-None-Match") == etag else 200
        self.statuses.append(503 if self.is_down else status if body else 404)
        return self.statuses[-1], {"ETag": etag}, body if self.statuses[-1] == 200 else b""


@contextmanager
def publishing(folder, tls=None):
    publisher = Publisher(folder)
    with web_server(publisher.handle, tls) as publisher.url:
        yield publisher


class OpenIdPair:
    """The archive and one OpenID provider, with a browser's steps between them."""

    def __init__(self, site, provider, federation_id="OP_ONE"):
        self.site, self.provider, self.id = site, provider, federation_id
        self.secret_file = site.folder / f"{federation_id}.txt"
        self.secret_file.write_text(scripted_openid.SECRET + "\n")

    def trust(self, *options, status=0):
        client = [
            "--client-id",
            scripted_openid.CLIENT_ID,
            "--client-secret-file",
            self.secret_file,
        ]
        words = ["idp", "add", self.provider.url, "--id", self.id, *client, *options]
        return self.site.damlr(*words, status=status)

    def begin(self, browser, onward="/me/profile"):
        query = {"idp": self.id, "next": onward}
        return browser.get("/login", params=query, follow_redirects=False).headers["Location"]

    def sign_in(self, browser, claims=scripted_openid.ALICE, onward="/me/profile", **options):
        url = self.begin(browser, onward)
        answer = self.provider.authorize(url, claims, **options)
        return browser.get(scripted_openid.query_of(url)["redirect_uri"], params=answer)

    def signed_in(self, claims=scripted_openid.ALICE, **options):
        """A new browser, after a sign-in."""
        browser = self.site.browser()
        self.sign_in(browser, claims, **options)
        return browser
