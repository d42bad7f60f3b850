"""Every route states who may call it. One that does not is refused."""

from collections.abc import Callable
from enum import StrEnum
from typing import NamedTuple, TypeVar

from flask import current_app, request
from flask_wtf.csrf import CSRFError, CSRFProtect

from gateway.archive.actors import BlockedError, is_blocked
from gateway.base.errors import DamlrError, ForbiddenError
from gateway.base.i18n import _
from gateway.doors import context

View = TypeVar("View", bound=Callable[..., object])

SAFE_METHODS = ("GET", "HEAD", "OPTIONS")

csrf = CSRFProtect()


class Permission(StrEnum):
    PUBLIC = "public"
    DECISION = "decision"  # the view asks the gate
    PROOF = "proof"  # the view checks a signature or secret of its protocol
    SIGNED_IN = "signed-in"
    MANAGER = "manager"  # of any subtree; the logic behind the view checks which
    ADMINISTRATOR = "administrator"


class Need(NamedTuple):
    """What `needs` has declared for a view."""

    permission: Permission
    cross_site: bool
    max_body: int | None
    applications: bool = False


class SignInFirstError(DamlrError):
    status = 401
    reason = "sign-in"


class NotForApplicationsError(ForbiddenError):
    reason = "out-of-scope"


def needs(
    permission: Permission,
    *,
    cross_site: bool = False,
    max_body: int | None = None,
    applications: bool = False,
) -> Callable[[View], View]:
    """Declare who may call a view.

    `cross_site` accepts posts without a CSRF token, so such a view must not act on the cookie
    alone. `applications` accepts applications' tokens. Without it, those reach only resources and
    the API operations that are not SIGNED_IN.
    """

    def mark(view: View) -> View:
        view.__dict__["need"] = Need(permission, cross_site, max_body, applications)
        return view

    return mark


def need_of(view: object) -> Need | None:
    return getattr(view, "need", None)


def enforce() -> None:
    if request.endpoint is None:
        return  # no such route
    need = need_of(current_app.view_functions[request.endpoint])
    if need is None:
        raise ForbiddenError("this route states no permission")
    request.max_content_length = need.max_body
    if not _admits_applications(need):
        _refuse_applications()
    if need.permission in (Permission.SIGNED_IN, Permission.MANAGER, Permission.ADMINISTRATOR):
        _require_role(need.permission)
    if request.method not in SAFE_METHODS and not need.cross_site:
        _require_own_page()


def _admits_applications(need: Need) -> bool:
    if need.applications or request.blueprint == "resources":
        return True
    if need.permission is Permission.PROOF:  # no token counts there, but clients send them
        return True
    return request.blueprint == "api" and need.permission is not Permission.SIGNED_IN


def _refuse_applications() -> None:
    if context.visitors().is_application():
        context.visitors().identify()  # an expired token gets 401, so that it is refreshed
        raise NotForApplicationsError(_("an application's token cannot be used here"))


def _require_role(permission: Permission) -> None:
    with context.reading() as (tx, actor):
        if actor.account is None:
            raise SignInFirstError(_("Sign in to continue."))
        if is_blocked(tx, actor.account):
            raise BlockedError(actor.account.suspended_at is not None)
    if permission is not Permission.SIGNED_IN:
        actor.require_powers()
    if permission is Permission.ADMINISTRATOR:
        actor.require_administrator()
    if permission is Permission.MANAGER and not actor.subtrees:
        raise ForbiddenError(_("You do not manage any collection here."))


def _require_own_page() -> None:
    if context.visitors().bearer() is not None:
        # A good token is proof enough: no browser sends one by itself.
        context.visitors().identify()
        return
    # Sites on other ports of this host can plant cookies, and so could forge the token.
    if request.headers.get("Sec-Fetch-Site", "none") not in ("same-origin", "none"):
        raise CSRFError(_("the form was sent from another site"))
    csrf.protect()
