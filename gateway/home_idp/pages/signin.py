"""Giving a password at the home IdP, and signing out there."""

from flask import Blueprint, request
from werkzeug import Response

from gateway.base.errors import DamlrError
from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.home_idp import identity_provider, people, sessions
from gateway.home_idp.pages import common
from gateway.home_idp.saml import CheckedRequest, IdpProtocol

blueprint = Blueprint("signin", __name__, url_prefix="/idp")


@blueprint.get("/")
@needs(Permission.PUBLIC)
def account() -> Response:
    archive = context.archive()
    signed_in = sessions.resume(archive, context.cookie(common.COOKIE))
    if signed_in is None:
        return _form(None)
    common.allow_forms_towards(archive.settings.url)
    user_id = identity_provider.user_id(archive.settings, signed_in.found.person.identifier)
    return common.page("account", found=signed_in.found, user_id=user_id)


@blueprint.get("/login")
@needs(Permission.PUBLIC)
def login() -> Response:
    idp = IdpProtocol(context.archive())
    asked = _checked_request(idp)
    if asked is None:
        return context.see_other("/idp/")
    if asked.request.obstacle:
        return common.send_on(idp.decline(asked, asked.request.obstacle))
    secret = None if asked.request.is_forced else context.cookie(common.COOKIE)
    if signed_in := sessions.resume(context.archive(), secret):
        return common.send_on(idp.answer(asked, signed_in))
    if asked.request.is_passive:
        return common.send_on(idp.decline(asked, "NoPassive"))
    return _form(asked)


@blueprint.post("/login")
@needs(Permission.PUBLIC)
def check_password() -> Response:
    archive, form = context.archive(), request.form
    idp = IdpProtocol(archive)
    asked = _checked_request(idp)
    try:
        found = people.authenticate(
            archive, form.get("username", ""), form.get("password", ""), context.client_address()
        )
        signed_in, secret = sessions.begin(archive, found, context.cookie(common.COOKIE))
    except DamlrError as error:
        return _form(asked, error)
    response = common.send_on(idp.answer(asked, signed_in)) if asked else context.see_other("/idp/")
    context.set_cookie(response, common.COOKIE, secret)
    return response


@blueprint.post("/logout")
@needs(Permission.PUBLIC)
def logout() -> Response:
    archive = context.archive()
    participants = sessions.end(archive, context.cookie(common.COOKIE))
    response = common.send_on(IdpProtocol(archive).logout().begin(participants))
    context.set_cookie(response, common.COOKIE, "")
    return response


def _checked_request(idp: IdpProtocol) -> CheckedRequest | None:
    ticket = request.args.get("request")
    return idp.redeem(ticket) if ticket else None


def _form(asked: CheckedRequest | None, error: DamlrError | None = None) -> Response:
    if asked:
        common.allow_forms_towards(asked.request.consumer_url)
    action = context.with_query("/idp/login", request=request.args["request"] if asked else None)
    return common.page("login", error, provider=asked and asked.provider, action=action)
