"""What a view needs to know of the archive and of the present request."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, timedelta
from typing import Protocol
from urllib.parse import quote, urlencode

from flask import abort, current_app, flash, g, request
from werkzeug import Response
from werkzeug.utils import redirect

from gateway.archive import Archive, rate_limits
from gateway.archive.actors import Actor
from gateway.base.errors import InputError
from gateway.base.inputs import row_number
from gateway.base.routes import route_of
from gateway.database import Transaction
from policies import NotationError
from policies.names import parse_date
from policies.principals import Address

LANGUAGE_COOKIE = "language"
MAX_URL = 8000
# In the WSGI environment: the names of headers that WSGI has no way to spell.
DROPPED_HEADERS = "damlr.dropped_headers"


class Visitors(Protocol):
    """Identifies the sender of the current request. `access.visitor.Site` implements it."""

    @property
    def archive(self) -> Archive: ...

    def identify(self) -> Callable[[Transaction], Actor]:
        """Return a function that loads the sender as an `Actor`. Raises for a bad token."""

    def bearer(self) -> str | None: ...

    def is_application(self) -> bool:
        """Whether the bearer token has an application's prefix. It is not verified here."""

    def client_address(self) -> Address | None: ...


def visitors() -> Visitors:
    found: Visitors = current_app.extensions["damlr"]
    return found


def archive() -> Archive:
    return visitors().archive


def headers() -> dict[str, str]:
    return {name.lower(): value for name, value in request.headers.items()}


def require_not_public() -> None:
    """Answer 404 if the reverse proxy has marked the request as coming from outside."""
    if "X-Damlr-Public" in request.headers:
        abort(404)


def client_address() -> Address | None:
    return visitors().client_address()


def client_key() -> str:
    """The client as rate limits count it."""
    return rate_limits.client_key(client_address())


@contextmanager
def reading() -> Iterator[tuple[Transaction, Actor]]:
    actor_in = visitors().identify()
    with archive().read() as tx:
        yield tx, actor_in(tx)


@contextmanager
def writing() -> Iterator[tuple[Transaction, Actor]]:
    """The actor's powers are read in the transaction that uses them."""
    actor_in = visitors().identify()
    with archive().write() as tx:
        yield tx, actor_in(tx)


def wants_html() -> bool:
    return "text/html" in request.headers.get("Accept", "") and not request.path.startswith("/api/")


def here() -> str:
    """The present request as a local URL, with its query as it came."""
    if "here" in g:  # set for a portal, whose URL must keep its exact escapes
        return str(g.here)
    query = quote(request.query_string, safe="%&=+/:?@!$'()*,;[]")
    return quote(request.path, safe="/:@") + (f"?{query}" if query else "")


def local_url(text: str | None, default: str = "/") -> str:
    """A `next` parameter, if it leads to this site."""
    url = text or ""
    if url.startswith(archive().settings.url + "/"):
        url = route_of(
            url.removeprefix(archive().settings.url), archive().settings.server.route_prefix
        )
    is_local = url.startswith("/") and not url.startswith(("//", "/\\"))
    return url if is_local and url.isprintable() and len(url) <= MAX_URL else default


def with_query(route: str, **parameters: object) -> str:
    given = {name: value for name, value in parameters.items() if value is not None}
    return f"{route}?{urlencode(given, doseq=True)}" if given else route


def see_other(url: str) -> Response:
    return redirect(url, 303)


def set_cookie(
    response: Response, purpose: str, value: str, lifetime: timedelta | None = None
) -> None:
    """An empty value deletes the cookie. Without a lifetime it ends with the browser."""
    settings = archive().settings
    response.set_cookie(
        settings.cookie_name(purpose),
        value,
        max_age=lifetime if value else 0,
        secure=settings.secure,
        httponly=True,
        samesite="Lax",
    )


def cookie(purpose: str) -> str | None:
    return request.cookies.get(archive().settings.cookie_name(purpose))


def allow_forms_to(*origins: str) -> None:
    """Let this page's forms post, or be redirected, to other sites."""
    g.form_targets = origins


def allow_embedding() -> None:
    """Let this page show one of our own PDF files in the browser's viewer."""
    g.embeds = True


def date_field(name: str) -> date | None:
    text = request.values.get(name, "").strip()
    try:
        return parse_date(text) if text else None
    except NotationError as error:
        raise InputError(f"{name}: {error}") from None


def number_field(name: str) -> int | None:
    text = request.values.get(name, "")
    number = row_number(text)
    if text and number is None:
        raise InputError(f"{name}: this is not a number that we gave out")
    return number


def says_yes(yes: str, no: str) -> bool:
    """Which of a form's two buttons was pressed: True for `yes`."""
    decision = request.form.get("decision")
    if decision not in (yes, no):
        raise InputError(f"decision: send {yes!r} or {no!r}")
    return decision == yes


def flash_warnings(warnings: Sequence[str]) -> None:
    """Show the first few warnings on the next page. They are kept in a cookie, which is small."""
    for warning in warnings[:4]:
        flash(warning[:250], "warning")
