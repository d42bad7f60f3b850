"""Choosing the language of the pages, and of one's mail."""

from datetime import timedelta

from flask import Blueprint, request
from werkzeug import Response

from gateway.accounts.store import accounts
from gateway.base.errors import NotFoundError
from gateway.base.i18n import _
from gateway.doors import context
from gateway.doors.permissions import Permission, needs

REMEMBERED = timedelta(days=365)

blueprint = Blueprint("language", __name__)


@blueprint.route("/language", methods=["GET", "POST"])
@needs(Permission.PUBLIC)
def choose() -> Response:
    """Visitors with no account use GET, so that a page need not give them a cookie for forms."""
    tag = request.values.get("language", "")
    if tag not in context.archive().languages.names:
        raise NotFoundError(_("This archive's pages are not offered in that language."))
    if request.method == "POST":
        with context.writing() as (tx, actor):
            if actor.account:
                accounts.update(tx, actor.account.id, language=tag)
    # As a parameter, a page's secret would reach the logs of web servers.
    response = context.see_other(context.local_url(request.referrer))
    context.set_cookie(response, context.LANGUAGE_COOKIE, tag, REMEMBERED)
    return response
