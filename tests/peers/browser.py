"""Just enough of a browser to follow redirects and submit forms, on loopback only."""

from dataclasses import dataclass

import httpx
import lxml.html

SAML_FIELDS = {"SAMLRequest", "SAMLResponse", "SAMLart"}


@dataclass
class Form:
    action: str
    method: str
    fields: dict

    @classmethod
    def all_on(cls, response, *, in_footer=False):
        """The footer, which is the same on every page, has the choice of language."""
        if "html" not in response.headers.get("content-type", "") or not response.content.strip():
            return []
        page = lxml.html.fromstring(response.content, parser=lxml.html.HTMLParser(encoding="utf-8"))
        forms = (each for each in page.forms if bool(each.xpath("ancestor::footer")) == in_footer)
        return [cls._read(form, response.url) for form in forms]

    @classmethod
    def on(cls, response, having=()):
        """The page's first form that has a control for each of these names."""
        for form in cls.all_on(response):
            if set(having) <= form.fields.keys():
                return form
        raise AssertionError(
            f"no form with {sorted(having)} at {response.url} ({response.status_code}):\n"
            f"{response.text[:3000]}"
        )

    @classmethod
    def _read(cls, form, url):
        # None marks a control that a browser would not send unless the user acted on it.
        fields = dict.fromkeys(form.xpath(".//*[@name]/@name"))
        fields.update(form.form_values())
        return cls(str(url.join(form.get("action") or "")), form.method, fields)


def _stay_on_loopback(request):
    if request.url.host not in ("localhost", "::1") and not request.url.host.startswith("127."):
        raise AssertionError(f"a test was sent away from loopback, to {request.url}")


class Browser(httpx.Client):
    def __init__(self, **options):
        defaults = {"follow_redirects": True, "timeout": 30, "headers": {"Accept": "text/html"}}
        super().__init__(
            trust_env=False, event_hooks={"request": [_stay_on_loopback]}, **defaults | options
        )

    def send_form(self, form, **options):
        fields = {name: value for name, value in form.fields.items() if value is not None}
        if form.method == "GET":
            return self.get(form.action, params=fields, **options)
        return self.post(form.action, data=fields, **options)

    def submit(self, response, /, **fields):
        """Fill in and send the page's first form that has these fields."""
        form = Form.on(response, fields)
        form.fields.update(fields)
        return self.send_form(form)

    def relay(self, response):
        """Send on the SAML forms that a page's script would have sent."""
        for _ in range(10):
            forms = [form for form in Form.all_on(response) if SAML_FIELDS & form.fields.keys()]
            if not forms:
                return response
            response = self.send_form(forms[0])
        raise AssertionError(f"SAML messages go round in circles at {response.url}")

    def consent(self, response):
        """Agree, if this is the home IdP's page that asks before it tells a service anything."""
        if any("shown" in form.fields for form in Form.all_on(response)):
            return self.submit(response, decision="agree")
        return response

    def sign_in(self, url, username, password):
        """Open `url`, give the password if a page asks for it, and return the last response."""
        response = self.relay(self.get(url))
        if any("password" in form.fields for form in Form.all_on(response)):
            response = self.submit(response, username=username, password=password)
        return self.relay(self.consent(response))
