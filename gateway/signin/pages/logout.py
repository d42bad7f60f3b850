"""Signing out, here and at the identity provider."""

from flask import Blueprint, render_template, request
from werkzeug import Response

from gateway.access.request_reader import SESSION_COOKIE
from gateway.base.i18n import _
from gateway.doors import context, error_pages
from gateway.doors.permissions import Permission, needs
from gateway.signin import attempts, logout
from gateway.signin.pages.relaying import relay_page
from gateway.signin.pages.saml import MAX_FORM_BYTES
from idp_bridge import bindings, names
from idp_bridge.errors import SamlError
from idp_bridge.logout import is_request

LINK_COOKIE = "link"  # it proves an earlier sign-in, while a second one is being linked to it

blueprint = Blueprint("logout", __name__)


@blueprint.get("/logout")
@needs(Permission.PUBLIC)
def page() -> str:
    """A link must not sign anyone out, so this only offers the button."""
    return render_template("signin/logout.html", everywhere=False)


@blueprint.post("/logout")
@needs(Permission.PUBLIC)
def sign_out() -> Response:
    message = logout.sign_out(context.archive(), context.cookie(SESSION_COOKIE) or "")
    # Not a redirect: browsers apply this page's `form-action` to each redirect after a form.
    response = relay_page(message) if message else context.see_other("/logout")
    context.set_cookie(response, SESSION_COOKIE, "")
    if context.cookie(LINK_COOKIE):
        context.set_cookie(response, LINK_COOKIE, "")
    return response


@blueprint.route("/saml/logout", methods=["GET", "POST"])
@needs(Permission.PROOF, cross_site=True, max_body=MAX_FORM_BYTES)
def from_idp() -> Response | str:
    archive, is_answer = context.archive(), "SAMLResponse" in request.values
    try:
        if request.method == "POST":
            received, binding = bindings.read_post(request.form), names.BINDING_POST
        else:
            received, binding = bindings.read_redirect(request.query_string), names.BINDING_REDIRECT
        if not is_request(received):
            everywhere = logout.is_confirmed(archive, received, binding)
            return render_template("signin/logout.html", everywhere=everywhere)
        answer = logout.handle_idp_request(archive, received, binding)
    except SamlError as error:
        reference = attempts.note_failure(archive, None, error.problem, f"logout: {error}")
        if is_answer:
            return context.see_other("/logout")
        detail = _("We could not verify this request to sign out. Its reference is %(reference)s.")
        return error_pages.problem(400, error.problem, detail % {"reference": reference})
    if answer is None:
        return context.see_other("/logout")
    return relay_page(answer) if answer.fields else context.see_other(answer.url)
