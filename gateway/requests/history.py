"""Finding and describing requests, and recording each step in their history."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime

from gateway.accounts.store import accounts
from gateway.archive.actors import Actor, record
from gateway.base import inputs
from gateway.base.errors import ConflictError, InputError, NotFoundError
from gateway.base.i18n import _
from gateway.database import Transaction
from gateway.requests import procedures
from gateway.requests.store import co_applicants
from gateway.requests.store import requests as store
from gateway.requests.store.requests import OPEN_STATES, Mode, Request, State
from gateway.tree.store import nodes

MAX_WORDS = 5000


@dataclass(frozen=True)
class Step:
    at: datetime
    kind: str
    text: str


@dataclass(frozen=True)
class Requester:
    user_id: str
    name: str
    email: str | None
    affiliation: list[str]
    status: list[str]


@dataclass(frozen=True)
class GivenAnswer:
    id: int  # of the question
    question: str
    answer: str


@dataclass(frozen=True)
class CoApplicant:
    """Somebody whom the requester named. All but `email` is null until they have joined."""

    email: str
    request: int | None = None
    state: State | None = None
    user_id: str | None = None
    name: str | None = None
    affiliation: str | None = None


@dataclass(frozen=True)
class Joined:
    """The request that a co-applicant joined, and the address at which they were named."""

    request: int
    name: str
    email: str


@dataclass(frozen=True)
class AccessRequest:
    id: int
    state: State
    requester: Requester
    path: str
    title: str
    type: str | None
    purpose: str
    starts: date | None
    until: date
    renews: int | None
    created_at: datetime
    granted_path: str | None
    granted_type: str | None
    granted_until: date | None
    is_open: bool
    has_ended: bool
    needs_consent: bool
    steps: list[Step]
    answers: list[GivenAnswer]
    co_applicants: list[CoApplicant]
    joined: Joined | None


def described(tx: Transaction, request: Request) -> AccessRequest:
    account = accounts.by_id(tx, request.account_id)
    facts = [account.attributes.get(name, []) for name in ("affiliation", "status")]
    granted = nodes.by_id(tx, request.granted_node_id) if request.granted_node_id else None
    is_open = request.state in OPEN_STATES
    return AccessRequest(
        id=request.id,
        state=State(request.state),
        requester=Requester(account.user_id, account.name, account.mail_address, *facts),
        path=request.path,
        title=nodes.by_id(tx, request.node_id).label,
        type=request.type,
        purpose=request.purpose,
        starts=request.first_day,
        until=request.last_day,
        renews=request.renews_id,
        created_at=request.created_at,
        granted_path=granted.path if granted else None,
        granted_type=request.granted_type,
        granted_until=request.granted_last_day,
        is_open=is_open,
        has_ended=(request.granted_last_day or date.max) < tx.today,
        needs_consent=is_open and lacks_consent(tx, request, request.path),
        steps=[Step(*step) for step in store.steps_of(tx, request.id)],
        answers=[GivenAnswer(**each) for each in request.answers or ()],
        co_applicants=[_co_applicant(tx, e) for e in co_applicants.of_request(tx, request.id)],
        joined=_joined(tx, request),
    )


def _co_applicant(tx: Transaction, named: co_applicants.Named) -> CoApplicant:
    theirs = store.by_id(tx, named.own_request_id or 0)
    if theirs is None:
        return CoApplicant(named.email)
    account = accounts.by_id(tx, theirs.account_id)
    who = (account.user_id, account.name, account.first("affiliation"))
    return CoApplicant(named.email, theirs.id, State(theirs.state), *who)


def _joined(tx: Transaction, request: Request) -> Joined | None:
    named = co_applicants.by_own_request(tx, request.id)
    if named and (first := store.by_id(tx, named.request_id)):
        return Joined(first.id, accounts.by_id(tx, first.account_id).name, named.email)
    return None


def open_of_co_applicants(tx: Transaction, request: Request) -> list[Request]:
    named = co_applicants.of_request(tx, request.id)
    found = (store.by_id(tx, each.own_request_id or 0) for each in named)
    return [each for each in found if each and each.state in OPEN_STATES]


def own(tx: Transaction, actor: Actor, request_id: int) -> Request:
    request = store.by_id(tx, request_id)
    if request is None or request.account_id != actor.require_account().id:
        raise NotFoundError(_("You have made no request with this number."))
    return request


def managed(tx: Transaction, actor: Actor, request_id: int) -> Request:
    request = store.by_id(tx, request_id)
    if request is None or not actor.manages(request.path):
        raise NotFoundError(
            _("there is no request %(request_id)s for a collection of yours", request_id=request_id)
        )
    return request


def of_account(tx: Transaction, account_id: int) -> list[AccessRequest]:
    return [described(tx, each) for each in store.search(tx, account_id=account_id)]


def inbox(
    tx: Transaction,
    actor: Actor,
    states: Collection[State] | None = OPEN_STATES,
    before: int | None = None,
    limit: int | None = None,
) -> list[AccessRequest]:
    found = store.search(tx, subtrees=actor.subtrees, states=states, before=before, limit=limit)
    return [described(tx, each) for each in found]


def lacks_consent(tx: Transaction, request: Request, path: str) -> bool:
    """Whether consent is still needed under the current procedure, which may have changed."""
    procedure = procedures.in_force(tx, path)
    return procedure.mode == Mode.DEPOSITOR and not has_consent_of(
        request, procedure.depositor_email
    )


def has_consent_of(request: Request, address: str | None) -> bool:
    asked = (request.consent_email or "").lower()
    return request.consented_at is not None and asked == (address or "").lower()


def require_open(request: Request) -> None:
    if request.state not in OPEN_STATES:
        settled = _("Request %(number)s has been settled already: it is %(state)s.")
        raise ConflictError(settled % {"number": request.id, "state": request.state})


def checked_text(text: str, field: str, required: bool = True) -> str:
    text = inputs.limited(text, MAX_WORDS, field)
    if required and not text:
        raise InputError(f"{field}: " + _("please write a few words"))
    return text


def take_step(
    tx: Transaction, actor: Actor, request: Request, kind: str, text: str = "", **values: object
) -> Request:
    """Update a request, and record the step. Settling it also ends the depositor's link."""
    if values.get("state", request.state) not in OPEN_STATES:
        values["consent_digest"] = None
    if values:
        store.update(tx, request, **values)
    store.add_step(tx, request.id, kind, text)
    user_id = accounts.by_id(tx, request.account_id).user_id
    record(tx, actor, f"request-{kind}", request.path, request=request.id, user=user_id)
    return request._replace(**values)  # type: ignore[arg-type]
