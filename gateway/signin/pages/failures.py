"""A sign-in that failed: a calm page for the user, and the exact cause for the log."""

from flask import render_template
from werkzeug import Response

from gateway.base.errors import ForbiddenError
from gateway.base.i18n import _
from gateway.doors import context, error_pages
from gateway.keys import sp_metadata
from gateway.signin import attempts, finding_idps
from idp_bridge.errors import Problem, SamlError

_STATUSES: dict[str, int] = {
    Problem.NO_IDENTIFIER: 403,
    Problem.REFUSED_BY_IDP: 403,
    Problem.NO_AUTHN_CONTEXT: 403,
    Problem.UNREACHABLE: 502,
}


def failure_page(error: SamlError | ForbiddenError, entity_id: str | None, onward: str) -> Response:
    """The error's own text may come from a stranger, so it is never shown."""
    archive = context.archive()
    if isinstance(error, SamlError):
        reason, status = error.problem.value, _STATUSES.get(error.problem, 400)
    else:
        reason, status = error.reason, error.status
    # Going back in the browser is no fault of the IdP's.
    blamed = None if reason == Problem.REPLAYED else entity_id
    reference = attempts.note_failure(archive, blamed, reason, str(error))
    if not context.wants_html():
        again = archive.settings.link(context.with_query("/login", next=onward))
        return error_pages.problem_json(
            status, reason, _advice(reason), reference=reference, next=again
        )
    provider = finding_idps.known(archive, entity_id) if entity_id else None
    page = render_template(
        "signin/too_little.html" if reason == Problem.NO_IDENTIFIER else "signin/failure.html",
        reason=reason,
        advice=_advice(reason),
        reference=reference,
        entity=provider.idp.entity if provider else None,
        onward=onward,
        service=sp_metadata.entity_id(archive.settings),
    )
    return Response(page, status, mimetype="text/html")


def _advice(reason: str) -> str:
    late = _("The sign-in took too long, or did not begin at this archive.")
    advice: dict[str, str] = {
        Problem.REPLAYED: _(
            "This sign-in has been used already. That happens when you go back or reload."
        ),
        Problem.WRONG_REQUEST: late,
        Problem.EXPIRED: late,
        Problem.REFUSED_BY_IDP: _("Your institution did not sign you in, or you cancelled."),
        Problem.NO_AUTHN_CONTEXT: _(
            "This needs a second factor, and your institution could not sign you in with one."
        ),
        Problem.UNREACHABLE: _("We could not reach your institution. Try again in a few minutes."),
        Problem.NO_IDENTIFIER: _(
            "Your institution sent no subject-id, eduPersonPrincipalName, pairwise-id or "
            "persistent NameID that we can use."
        ),
        attempts.WrongBrowserError.reason: _(
            "This sign-in began in another browser, or this one does not keep our cookies."
        ),
        attempts.IdentityConflictError.reason: _(
            "What your institution sent does not agree with an account that we know. "
            "An administrator has to look at it before you can sign in."
        ),
    }
    return advice.get(reason, _("We could not verify the answer from your institution."))
