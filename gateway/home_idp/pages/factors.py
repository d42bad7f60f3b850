"""The pages on which people add and remove their own second factors."""

from collections.abc import Callable
from functools import wraps

from flask import Blueprint, request
from markupsafe import Markup
from werkzeug import Response

from gateway.base.errors import DamlrError
from gateway.base.i18n import _
from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.home_idp import sessions
from gateway.home_idp.factors import changes, codes, passkeys
from gateway.home_idp.pages import common
from gateway.home_idp.saml import IdpProtocol
from gateway.home_idp.sessions import SignedIn
from gateway.home_idp.store import home_factors

blueprint = Blueprint("factors", __name__, url_prefix="/idp/factors")


def _after_recent_sign_in(view: Callable[[SignedIn], Response]) -> Callable[[], Response]:
    """So that a browser that was left open cannot be used to change the factors."""

    @wraps(view)
    def checked() -> Response:
        signed_in = common.signed_in()
        with context.archive().read() as tx:
            is_recent = bool(signed_in and sessions.is_recent(tx, signed_in.session))
        if signed_in and is_recent:
            return view(signed_in)
        common.allow_answer(common.checked_request(IdpProtocol(context.archive())))
        return common.page("login", provider=None, for_factors=True)

    return checked


@blueprint.get("")
@needs(Permission.PROOF)
@_after_recent_sign_in
def overview(signed_in: SignedIn) -> Response:
    return _overview(signed_in)


@blueprint.post("/passkey")
@needs(Permission.PROOF)
@_after_recent_sign_in
def add_passkey(signed_in: SignedIn) -> Response:
    answer, label = request.form.get("passkey", ""), request.form.get("label", "")
    try:
        return _added(changes.add_passkey(context.archive(), signed_in, answer, label))
    except DamlrError as error:
        return _overview(signed_in, error)


@blueprint.route("/app", methods=["GET", "POST"])
@needs(Permission.PROOF)
@_after_recent_sign_in
def add_app(signed_in: SignedIn) -> Response:
    archive, failure = context.archive(), None
    if request.method == "POST":
        typed, label = request.form.get("code", ""), request.form.get("label", "")
        try:
            return _added(changes.add_app(archive, signed_in, typed, label))
        except DamlrError as error:
            failure = error
    secret = changes.offered_secret(archive, signed_in)
    uri = codes.provisioning_uri(secret, archive.settings.name[:40], signed_in.session.identifier)
    return common.page("add_app", failure, secret=secret, uri=uri, qr_code=_qr_code(uri))


@blueprint.post("/recovery-codes")
@needs(Permission.PROOF)
@_after_recent_sign_in
def renew_recovery_codes(signed_in: SignedIn) -> Response:
    with context.archive().write() as tx:
        made = changes.renew_recovery_codes(tx, signed_in)
    return common.page("recovery_codes", codes=made)


@blueprint.post("/remove")
@needs(Permission.PROOF)
@_after_recent_sign_in
def remove(signed_in: SignedIn) -> Response:
    with context.archive().write() as tx:
        changes.remove(tx, signed_in, context.number_field("factor"))
    detail = _("You have been signed out of this archive, on every device.")
    return common.notice(_("The second factor has been removed"), detail, offer_sign_in=True)


def _overview(signed_in: SignedIn, error: DamlrError | None = None) -> Response:
    archive, person, options = context.archive(), signed_in.found.person, None
    asked = common.checked_request(IdpProtocol(archive))
    with archive.read() as tx:
        existing = home_factors.of_person(tx, person.identifier)
        factors, may_enrol = (
            changes.summary(tx, person.identifier),
            changes.may_enrol(tx, signed_in),
        )
    if may_enrol and passkeys.are_possible(archive.settings):
        options = passkeys.creation_options(archive, signed_in.session, person, existing)
    common.allow_answer(asked)
    return common.page(
        "factors",
        error,
        factors=factors,
        may_enrol=may_enrol,
        options=options,
        waiting=asked.provider if asked and not signed_in.session.second_factor else None,
    )


def _added(added: changes.Added) -> Response:
    if added.recovery_codes:
        response = common.page("recovery_codes", codes=added.recovery_codes)
    else:
        response = context.see_other(common.step("/idp/factors"))
    return common.with_cookie(response, added.cookie)


def _qr_code(uri: str) -> Markup:
    import segno

    drawing = segno.make_qr(uri).svg_inline(scale=4, dark="#000", light="#fff")
    return Markup(drawing)  # noqa: S704 (it holds only the squares, and none of the text)
