"""The pages for somebody who was given a link. They need no JavaScript."""

import re
from contextlib import suppress
from datetime import timedelta

from flask import Blueprint, render_template, request
from werkzeug import Response

from gateway.access import listing, visitor
from gateway.access.request_reader import LINKS_COOKIE
from gateway.base import routes
from gateway.base.errors import ConflictError, ThrottledError, UnavailableError
from gateway.doors import context
from gateway.doors.error_pages import problem_json
from gateway.doors.permissions import Permission, needs
from gateway.links import contents, opening
from gateway.links.opening import DeadLinkError, WrongPinError
from gateway.rights import agreements
from gateway.rights.links import VISIT_LIFETIME

KEY_COOKIE = "link_key"
KEY_LIFETIME = timedelta(hours=1)

_KEY = re.compile("[a-z2-7]{32}")

blueprint = Blueprint("link", __name__, url_prefix="/link")


@blueprint.before_app_request
def note_who_has_signed_in() -> None:
    if f"_{LINKS_COOKIE}=" not in request.environ.get("HTTP_COOKIE", ""):
        return
    with suppress(UnavailableError):  # the next page tries again
        if context.visitors().bearer() is None and opening.is_new_opener(visitor.caller()):
            with context.archive().write(wait=False) as tx:
                opening.note_opener(tx, visitor.caller())


@blueprint.errorhandler(DeadLinkError)
def _dead(error: DeadLinkError) -> Response | tuple[str, int]:
    if not context.wants_html():
        return problem_json(error.status, error.reason, str(error))
    return render_template("links/dead.html", error=error), error.status


@blueprint.get("")
@needs(Permission.PROOF)
def first_page() -> Response | str:
    """Nothing is stored, so a mail scanner does no harm."""
    if "key" in request.args:
        # No page is ever shown at the secret's URL, so it cannot become a referrer or a bookmark.
        found = _KEY.match(request.args["key"].strip().lower())  # a full stop may cling to it
        response = context.see_other("/link")
        context.set_cookie(response, KEY_COOKIE, found[0] if found else "none", KEY_LIFETIME)
        return response
    if key := context.cookie(KEY_COOKIE):
        return _offer(key)
    if held := visitor.caller().subject.links:
        return context.see_other(f"/link/{held[0].id}")
    return render_template("links/again.html")


@blueprint.post("")
@needs(Permission.PROOF)
def open_link() -> Response | str | tuple[Response | str, int]:
    answer = opening.Answer(*(request.form.get(name, "") for name in opening.Answer._fields))
    if not context.says_yes("agree", "disagree"):
        return render_template("links/disagreed.html", back="/link")
    try:
        link, secret = opening.open_link(
            context.archive(), visitor.caller(), answer, context.client_key()
        )
    except (WrongPinError, ConflictError, ThrottledError) as error:
        if not context.wants_html():
            raise
        return _offer(answer.key, error), error.status
    response = context.see_other(f"/link/{link.id}")
    context.set_cookie(response, LINKS_COOKIE, secret, VISIT_LIFETIME)
    context.set_cookie(response, KEY_COOKIE, "")
    return response


@blueprint.get("/<int:link_id>")
@needs(Permission.DECISION)
def show(link_id: int) -> Response | str:
    link, viewer = opening.held(visitor.caller(), link_id), visitor.viewer()
    with context.archive().read() as tx:
        found = contents.page_of(tx, viewer, link, context.number_field("after"))
    return render_template("links/contents.html", link=link, contents=found)


@blueprint.post("/<int:link_id>/leave")
@needs(Permission.DECISION)
def leave(link_id: int) -> Response:
    caller = visitor.caller()
    if caller.browser:
        with context.archive().write() as tx:
            opening.leave(tx, caller, link_id)
    response = Response(render_template("links/left.html"), mimetype="text/html")
    context.set_cookie(response, KEY_COOKIE, "")
    return response


@blueprint.get("/agreements")
@needs(Permission.DECISION)
def outstanding() -> Response | str:
    """For a text that has changed, or that the first page could not show."""
    viewer = visitor.viewer()
    with context.archive().read() as tx:
        seen = listing.look_at(tx, viewer, request.args.get("path", "/"))
        texts = [agreements.find(tx, name) for name in seen.decision.agreements]
    onward = context.local_url(request.args.get("next"), routes.page_of(seen.node.path))
    if not texts:
        return context.see_other(onward)
    if seen.decision.link is None:
        return context.see_other(
            context.with_query("/agreements/", path=seen.node.path, next=onward)
        )
    return render_template(
        "links/agreements.html",
        link=seen.decision.link,
        texts=texts,
        stamp=agreements.stamp(texts),
        onward=onward,
    )


@blueprint.post("/agreements")
@needs(Permission.DECISION)
def answer() -> Response | str:
    onward, caller = context.local_url(request.form.get("next"), "/link"), visitor.caller()
    if not context.says_yes("agree", "disagree"):
        return render_template("links/disagreed.html", back=onward)
    with context.archive().write() as tx:
        opening.accept(tx, caller, context.number_field("link"), request.form.get("texts", ""))
    return context.see_other(onward)


def _offer(key: str, error: Exception | None = None) -> Response | str:
    viewer = visitor.viewer()
    with context.archive().read() as tx:
        offer = opening.offer(tx, viewer, key)
    if error is None and any(each.id == offer.link.id for each in viewer.subject.links):
        response = context.see_other(f"/link/{offer.link.id}")
        context.set_cookie(response, KEY_COOKIE, "")
        return response
    stamp = agreements.stamp(offer.texts)
    return render_template("links/offer.html", offer=offer, key=key, stamp=stamp, error=error)
