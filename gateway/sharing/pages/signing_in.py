"""Signing in by a one-use link. All of these answer 404 unless the archive allows that."""

from flask import Blueprint, render_template, request
from werkzeug import Response

from gateway.access.request_reader import SESSION_COOKIE
from gateway.doors import context
from gateway.doors.error_pages import FORM_ERRORS, status_of
from gateway.doors.permissions import Permission, needs
from gateway.doors.secret_links import SecretPage
from gateway.sharing import mail_sign_in, places
from gateway.sharing.recipients import FieldError

PAGE = SecretPage("/login/mail/confirm", "sign_in_key")

blueprint = Blueprint("mail_sign_in", __name__, url_prefix="/login/mail")


@blueprint.before_request
def require_on() -> None:
    mail_sign_in.require_on(context.archive())


@blueprint.get("")
@needs(Permission.PUBLIC)
def form() -> str:
    return render_template("sharing/mail_form.html", onward=_onward(), error=None)


@blueprint.post("")
@needs(Permission.PUBLIC)
def ask() -> tuple[str, int]:
    address = request.form.get("email", "")
    try:
        mail_sign_in.send_to_account(context.archive(), address, _onward(), context.client_key())
    except FORM_ERRORS as error:
        page = render_template("sharing/mail_form.html", onward=_onward(), error=error)
        return page, status_of(error)
    return render_template("sharing/mail_sent.html", is_certain=False), 200


@blueprint.get("/link")
@needs(Permission.PROOF)
def open_link() -> Response:
    return PAGE.open_with(request.args.get("key", ""))


@blueprint.get("/confirm")
@needs(Permission.PROOF)
def show() -> str:
    return _arrival(PAGE.secret(), None)


@blueprint.post("/confirm")
@needs(Permission.PROOF)
def sign_in() -> Response | tuple[str, int]:
    secret = PAGE.secret()
    name, old = request.form.get("name", ""), context.cookie(SESSION_COOKIE)
    try:
        with context.archive().write() as tx:
            session, onward = mail_sign_in.sign_in(tx, secret, name, old)
    except FieldError as error:
        return _arrival(secret, error.faults[0]), error.status
    response = context.see_other(onward)
    context.set_cookie(response, SESSION_COOKIE, session)
    return response


def _arrival(secret: str, error: str | None) -> str:
    with context.archive().read() as tx:
        found = mail_sign_in.arrival(tx, secret)
        place = found.invitation and places.place_of(tx, found.invitation)
    return render_template(
        "sharing/mail_arrival.html", arrival=found, place=place, secret=secret, error=error
    )


def _onward() -> str:
    return context.local_url(request.values.get("next"))
