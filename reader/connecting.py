"""Asking for the user's consent, and giving it back."""

import re
import secrets
from contextlib import suppress

from flask import Blueprint, request, session
from werkzeug import Response
from werkzeug.exceptions import BadRequest
from werkzeug.utils import redirect

from reader.archives import Archives
from reader.context import CONNECTION, shared
from reader.errors import ReaderError, RefusedError

blueprint = Blueprint("connecting", __name__)

_LOCAL_URL = re.compile(r"/(?:(?:text|plain)/|search\?)[!-~]{1,2000}")


@blueprint.get("/connect")
def connect() -> Response:
    state, verifier = secrets.token_urlsafe(32), secrets.token_urlsafe(48)
    onward = request.args.get("next", "")
    session["attempt"] = [state, verifier, onward if _LOCAL_URL.fullmatch(onward) else "/"]
    return redirect(shared().oauth.consent_url(state, verifier))


@blueprint.get("/callback")
def callback() -> Response:
    oauth, answer = shared().oauth, request.args
    state, verifier, onward = session.pop("attempt", ["", "", ""])
    if not state or not secrets.compare_digest(state.encode(), answer.get("state", "").encode()):
        raise BadRequest("This answer belongs to no request from this browser. Begin again.")
    if answer.get("iss", oauth.endpoints.issuer) != oauth.endpoints.issuer:
        raise BadRequest("This answer comes from another archive.")
    if "code" not in answer:
        error = answer.get("error", "no code")[:100]
        raise RefusedError(
            "You did not allow the reader to read your basket."
            if error == "access_denied"
            else f"The archive refused the reader: {error}."
        )
    connection = oauth.redeem(answer["code"], verifier)
    Archives(oauth, connection).introduce()
    _give_back()
    session[CONNECTION] = shared().connections.add(connection)
    return redirect(onward)


@blueprint.post("/disconnect")
def disconnect() -> Response:
    _give_back()
    return redirect("/", 303)


def _give_back() -> None:
    if connection := shared().connections.remove(session.pop(CONNECTION, "")):
        with suppress(ReaderError):  # the tokens are forgotten even so
            shared().oauth.revoke(connection)
