"""/api/handles and /api/prefixes, as a Handle.Net 9 server has them."""

import json

from flask import Blueprint, request
from werkzeug import Response
from werkzeug.exceptions import RequestEntityTooLarge

from gateway.archive.actors import Actor
from gateway.archive.rate_limits import HANDLE_PASSWORD_GUESSES
from gateway.base.errors import UnavailableError
from gateway.database import Transaction
from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.partners import calls, offered
from gateway.partners.calling import calling_partner
from gateway.partners.store.partners import Partner
from gateway.urids import records, registry, sets_of_rights
from gateway.urids.store import rights_sets
from handles.authority import Authority, Caller, RefusalError, Reply
from handles.client import Code
from handles.syntax import fold

blueprint = Blueprint("handle_api", __name__, url_prefix="/api")


@blueprint.route("/handles/<anything:handle>", methods=["GET", "PUT", "DELETE"])
@needs(Permission.PROOF, cross_site=True)
def one(handle: str) -> Response:
    archive, (caller, partner) = context.archive(), _authenticate()
    query, body = request.args.to_dict(flat=False), request.get_data()
    # Only a caller with a password may take the write lock, so that strangers cannot block writes.
    writing = caller is not None and request.method in ("PUT", "DELETE")
    with archive.write() if writing else archive.read() as tx:
        if partner and handle.isprintable():
            caller = Caller(reader=_is_shared(tx, partner, handle))
        return _reply(_authority(tx, caller).answer(request.method, handle, query, body))


@blueprint.get("/handles")
@needs(Permission.PROOF)
def listing() -> Response:
    return one("")


@blueprint.get("/prefixes")
@needs(Permission.PROOF)
def prefixes() -> Response:
    caller, _partner = _authenticate()
    with context.archive().read() as tx:
        return _reply(_authority(tx, caller).prefixes([*filter(None, [tx.settings.prefix])]))


@blueprint.errorhandler(RefusalError)
def _refused(error: RefusalError) -> Response:
    response = _reply(error.reply)
    if response.status_code == 429:
        response.retry_after = int(HANDLE_PASSWORD_GUESSES.window.total_seconds())
    return response


@blueprint.errorhandler(calls.UnknownPartnerError)
def _unknown(error: Exception) -> Response:
    return _refused(RefusalError(401, Code.AUTHENTICATION_NEEDED, str(error)))


@blueprint.errorhandler(RequestEntityTooLarge)
def _too_large(_error: Exception) -> Response:
    return _refused(RefusalError(413, Code.PROTOCOL_ERROR, "the body is over 1,000,000 bytes"))


@blueprint.errorhandler(UnavailableError)
def _busy(_error: Exception) -> Response:
    return _refused(RefusalError(503, Code.ERROR, "the archive cannot do this now"))


def _is_secure() -> bool:
    """An archive whose own address is plain HTTP is on loopback."""
    return request.is_secure or not context.archive().settings.secure


def _authenticate() -> tuple[Caller | None, Partner | None]:
    scheme, _, proof = request.headers.get("Authorization", "").partition(" ")
    if not _is_secure():
        return None, None
    if scheme == calls.SCHEME:
        return None, calling_partner()
    if scheme.lower() != "basic":
        return None, None
    if caller := registry.check_password(context.archive(), proof.strip(), context.client_key()):
        return caller, None
    raise RefusalError(401, Code.AUTHENTICATION_NEEDED, "the username or password is wrong")


def _is_shared(tx: Transaction, partner: Partner, handle: str) -> bool:
    if set_id := sets_of_rights.set_id_in(tx, handle):
        return rights_sets.is_shared(tx, partner.id, set_id)
    named = records.named_by(tx, [fold(handle)]).values()
    return any(offered.is_offered(tx, partner, each.node) for each in named)


def _authority(tx: Transaction, caller: Caller | None) -> Authority:
    actor = Actor(f"handle {caller.identity if caller else None}")
    return Authority(registry.StoredRegistry(tx, actor), caller, _is_secure(), tx.now)


def _reply(reply: Reply) -> Response:
    text = json.dumps(reply.body, indent=2 if "pretty" in request.args else None)
    response = Response(text, reply.status, content_type="application/json;charset=utf-8")
    if reply.status == 401:
        response.headers["WWW-Authenticate"] = 'Basic realm="handle"'
    elif request.method == "GET" and "Authorization" not in request.headers:
        response.headers["Access-Control-Allow-Origin"] = "*"
    return response
