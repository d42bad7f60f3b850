"""An application for tests, on Authlib's own client."""

import secrets
from urllib.parse import parse_qsl, urlsplit

import httpx
from authlib.integrations.requests_client import OAuth2Session
from requests import Response
from requests.adapters import BaseAdapter

from tests.peers import Form

CALLBACK = "http://127.0.0.1:9/callback"
EVERY_SCOPE = "basket partners write:/ manage:/"


class App:
    """Registers itself. `live` talks to `site.serving()`; otherwise Flask is called directly."""

    def __init__(self, site, client_id="annex", *options, scope=EVERY_SCOPE, live=False):
        self.site, self.id, self.live = site, client_id, live
        words = ["--name", client_id.upper(), "--redirect-uri", CALLBACK, "--scope", scope]
        self.secret = site.damlr("application", "add", client_id, *words, *options).stdout.strip()
        self.http = site.script(live=live)
        self.link = site.archive.settings.link
        self.metadata = self.http.get(self.link("/.well-known/oauth-authorization-server")).json()

    def session(self, scope=None):
        session = OAuth2Session(
            self.id,
            self.secret or None,
            scope=scope,
            redirect_uri=CALLBACK,
            code_challenge_method="S256",
        )
        session.trust_env = False
        session.mount("http://", _Through(self.http))
        return session

    def begin(self, scope, **parameters):
        """The session, the URL to send the user to, and the PKCE verifier."""
        session, verifier = self.session(scope), secrets.token_urlsafe(48)
        endpoint = self.metadata["authorization_endpoint"]
        url, _ = session.create_authorization_url(endpoint, code_verifier=verifier, **parameters)
        return session, url, verifier

    def answer(self, user, url, decision="allow"):
        """Where the user is sent back to."""
        browser = self.site.browser(user, live=self.live, follow_redirects=False)
        form = Form.on(browser.get(url), ["decision"])
        form.fields["decision"] = decision
        return browser.send_form(form).headers["Location"]

    def authorized(self, user, scope):
        """A session that holds the user's tokens."""
        session, url, verifier = self.begin(scope)
        session.fetch_token(
            self.metadata["token_endpoint"],
            authorization_response=self.answer(user, url),
            code_verifier=verifier,
        )
        return session

    def script(self, user, scope):
        return with_token(self.site, self.authorized(user, scope).token, live=self.live)

    def post(self, route, **fields):
        """Call an endpoint by hand, as this client."""
        if self.secret:
            return self.http.post(self.link(route), data=fields, auth=(self.id, self.secret))
        return self.http.post(self.link(route), data={"client_id": self.id} | fields)


def with_token(site, token, live=False):
    client = site.script(live=live)
    client.headers["Authorization"] = f"Bearer {token['access_token']}"
    return client


def query_of(url):
    return dict(parse_qsl(urlsplit(url).query))


class _Through(BaseAdapter):
    def __init__(self, client):
        super().__init__()
        self._client = client

    def send(self, request, **_options):
        headers = dict(request.headers)
        answer = self._client.send(
            httpx.Request(request.method, request.url, headers=headers, content=request.body)
        )
        response = Response()
        response.status_code, response._content = answer.status_code, answer.content
        response.headers.update(answer.headers)
        return response

    def close(self):
        pass
