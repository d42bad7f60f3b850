"""Signing in at the home IdP: the password, the second factor and consent. And signing out."""

from flask import Blueprint, request
from werkzeug import Response

from gateway.base.errors import DamlrError
from gateway.base.i18n import _
from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.home_idp import consents, identity_provider, people, sessions
from gateway.home_idp.factors import changes, passkeys, second_step
from gateway.home_idp.pages import common
from gateway.home_idp.saml import CheckedRequest, IdpProtocol
from gateway.home_idp.sessions import SignedIn
from gateway.home_idp.store import home_consents, home_factors
from gateway.home_idp.store.home_factors import Kind
from gateway.partners.store import partners

blueprint = Blueprint("signin", __name__, url_prefix="/idp")


@blueprint.get("/")
@needs(Permission.PUBLIC)
def account() -> Response:
    archive = context.archive()
    signed_in = common.signed_in()
    if signed_in is None:
        return _form(None)
    common.allow_forms_towards(archive.settings.url)
    identifier = signed_in.found.person.identifier
    with archive.read() as tx:
        factors, given = changes.summary(tx, identifier), consents.given_by(tx, identifier)
        is_listed = bool(home_consents.listing_of(tx, identifier))
        partner_names = [each.name for each in partners.gateways(tx).values()]
    return common.page(
        "account",
        found=signed_in.found,
        user_id=identity_provider.user_id(archive.settings, identifier),
        factors=factors,
        consents=given,
        is_listed=is_listed,
        partner_names=partner_names,
    )


@blueprint.get("/login")
@needs(Permission.PUBLIC)
def login() -> Response:
    idp = IdpProtocol(context.archive())
    asked = common.checked_request(idp)
    if asked is None:
        return context.see_other("/idp/")
    if asked.request.obstacle:
        return common.send_on(idp.decline(asked, asked.request.obstacle))
    if signed_in := _signed_in_for(asked):
        return _go_on(idp, asked, signed_in)
    if asked.request.is_passive:
        return common.send_on(idp.decline(asked, "NoPassive"))
    return _form(asked)


@blueprint.post("/login")
@needs(Permission.PUBLIC)
def check_password() -> Response:
    archive, form = context.archive(), request.form
    idp = IdpProtocol(archive)
    asked = common.checked_request(idp)
    try:
        found = people.authenticate(
            archive, form.get("username", ""), form.get("password", ""), context.client_address()
        )
        signed_in, secret = sessions.begin(archive, found, context.cookie(common.COOKIE))
    except DamlrError as error:
        return _form(asked, error)
    with archive.read() as tx:
        is_complete = sessions.is_complete(tx, signed_in.session)
    if is_complete:
        return common.with_cookie(_go_on(idp, asked, signed_in), secret)
    return common.with_cookie(context.see_other(common.step("/idp/second-step")), secret)


@blueprint.route("/second-step", methods=["GET", "POST"])
@needs(Permission.PROOF)
def check_second_factor() -> Response:
    archive, form = context.archive(), request.form
    idp = IdpProtocol(archive)
    asked, failure = common.checked_request(idp), None
    halfway = sessions.halfway(archive, context.cookie(common.COOKIE))
    if halfway is None:
        return context.see_other(common.step("/idp/login"))
    if request.method == "POST":
        try:
            if "passkey" in form:
                signed_in, secret = second_step.with_passkey(archive, halfway, form["passkey"])
            else:
                signed_in, secret = second_step.with_code(archive, halfway, form.get("code", ""))
        except DamlrError as error:
            failure = error
        else:
            return common.with_cookie(_go_on(idp, asked, signed_in), secret)
    with archive.read() as tx:
        factors = home_factors.of_person(tx, halfway.session.identifier)
    kinds, options = {each.kind for each in factors}, None
    if Kind.PASSKEY in kinds and passkeys.are_possible(archive.settings):
        options = passkeys.request_options(archive, halfway.session, factors)
    common.allow_answer(asked)
    return common.page("second_step", failure, options=options, has_app=Kind.TOTP in kinds)


@blueprint.post("/consent")
@needs(Permission.PROOF)
def answer_consent() -> Response:
    idp = IdpProtocol(context.archive())
    asked = common.checked_request(idp)
    signed_in = _signed_in_for(asked) if asked else None
    if asked is None or signed_in is None:
        return context.see_other(common.step("/idp/login"))
    person, agrees = signed_in.found.person, context.says_yes("agree", "disagree")
    with context.archive().write() as tx:
        if agrees:
            consents.give(tx, person, asked.provider, request.form.get("shown", "").split())
        else:
            consents.refuse(tx, person, asked.provider)
    if agrees:
        return _go_on(idp, asked, signed_in)
    if asked.request.profile.is_saml2:
        return common.send_on(idp.decline(asked, "RequestDenied"))
    detail = _("You have not been signed in at %(service)s.") % {"service": asked.provider.name}
    return common.notice(_("Nothing was sent"), detail)


@blueprint.post("/consent/withdraw")
@needs(Permission.PROOF)
def withdraw_consent() -> Response:
    if signed_in := common.signed_in():
        with context.archive().write() as tx:
            consents.withdraw(tx, signed_in.found.person, request.form.get("provider", ""))
    return context.see_other("/idp/")


@blueprint.post("/go-back")
@needs(Permission.PROOF)
def go_back() -> Response:
    """For somebody who is asked for a second factor, and does not want to add one."""
    idp = IdpProtocol(context.archive())
    asked = common.checked_request(idp)
    if asked is None or not asked.request.needs_second_factor:
        return context.see_other("/idp/")
    return common.send_on(idp.decline(asked, "NoAuthnContext"))


@blueprint.post("/logout")
@needs(Permission.PUBLIC)
def logout() -> Response:
    archive = context.archive()
    participants = sessions.end(archive, context.cookie(common.COOKIE))
    return common.with_cookie(common.send_on(IdpProtocol(archive).logout().begin(participants)), "")


def _signed_in_for(asked: CheckedRequest) -> SignedIn | None:
    """A request with ForceAuthn accepts only a sign-in that came after it."""
    signed_in = common.signed_in()
    if signed_in and asked.request.is_forced and signed_in.session.authenticated_at < asked.came_at:
        return None
    return signed_in


def _go_on(idp: IdpProtocol, asked: CheckedRequest | None, signed_in: SignedIn) -> Response:
    """Answer the provider, or show what has to come first. Nothing else sends an assertion."""
    if asked is None:
        return context.see_other("/idp/factors" if common.is_for_factors() else "/idp/")
    if asked.request.obstacle:
        return common.send_on(idp.decline(asked, asked.request.obstacle))
    person = signed_in.found.person
    lacks_factor = asked.request.needs_second_factor and not signed_in.session.second_factor
    with context.archive().read() as tx:
        lacks_consent = consents.is_needed(tx, person, asked.provider)
        told = consents.to_be_told(tx, person, asked.provider) if lacks_consent else {}
    if not (lacks_factor or lacks_consent):
        return common.send_on(idp.answer(asked, signed_in))
    if asked.request.is_passive:
        return common.send_on(idp.decline(asked, "NoPassive"))
    if lacks_factor:
        return context.see_other(common.step("/idp/factors"))
    common.allow_answer(asked)
    return common.page("consent", provider=asked.provider, told=told)


def _form(asked: CheckedRequest | None, error: DamlrError | None = None) -> Response:
    common.allow_answer(asked)
    return common.page("login", error, provider=asked and asked.provider)
