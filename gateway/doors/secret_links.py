"""Links that carry a secret, kept out of web servers' logs, referrers and later URLs.

Such a link is `ROUTE/link?key=SECRET`, which is the form that the files in deploy/ do not log.
Opening it moves the secret into a cookie, and leads to a page whose URL holds nothing.
"""

import re
from dataclasses import dataclass
from datetime import timedelta

from flask import request
from werkzeug import Response

from gateway.base.errors import NotFoundError
from gateway.base.i18n import _
from gateway.doors import context

LIFETIME = timedelta(hours=1)

_SECRET = re.compile("[A-Za-z0-9_-]{1,100}")


@dataclass(frozen=True)
class SecretPage:
    route: str
    cookie: str

    def open_with(self, secret: str) -> Response:
        found = _SECRET.match(secret.strip())  # a full stop may cling to it
        response = context.see_other(self.route)
        context.set_cookie(response, self.cookie, found[0] if found else "none", LIFETIME)
        return response

    def secret(self) -> str:
        """A form sends its own, since another tab may have replaced the cookie meanwhile."""
        is_form = request.method == "POST"
        if secret := request.form.get("key") if is_form else context.cookie(self.cookie):
            return secret
        raise NotFoundError(
            _("Please open the link that you were sent again. If this comes back, allow cookies.")
        )
