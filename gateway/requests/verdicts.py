"""What a manager does with requests: approve, refuse, or ask a question."""

from dataclasses import dataclass
from typing import Literal

from pydantic import Field

from gateway.archive.actors import Actor
from gateway.base.i18n import Phrase
from gateway.base.inputs import Day, Input, RowId, TreePath
from gateway.database import Transaction
from gateway.requests import approving, consent, history, mails
from gateway.requests.history import AccessRequest
from gateway.requests.store.requests import State


class Verdict(Input):
    """A manager's answer to one or more requests.

    `path`, `type` and `until` narrow an approval. `text` goes to the requester.
    """

    requests: list[RowId] = Field(min_length=1, max_length=200)
    action: Literal["approve", "refuse", "ask", "ask-depositor"]
    text: str = ""
    path: TreePath | None = None
    type: str | None = Field(None, max_length=100)
    until: Day | None = None


@dataclass(frozen=True)
class Decided:
    requests: list[AccessRequest]
    warnings: list[str]


def decide(tx: Transaction, actor: Actor, verdict: Verdict) -> Decided:
    """Apply a verdict to all of the requests or none. A second verdict finds them settled."""
    found = [history.managed(tx, actor, each) for each in dict.fromkeys(verdict.requests)]
    text = history.checked_text(verdict.text, "text", required=verdict.action in ("refuse", "ask"))
    warnings: list[str] = []
    for request in found:
        history.require_open(request)
        match verdict.action:
            case "approve":
                limits = approving.Limits(verdict.path, verdict.type, verdict.until)
                warnings += approving.approve(tx, actor, request, limits, text)
            case "refuse":
                history.take_step(tx, actor, request, "refused", text, state=State.REFUSED)
                kept = Phrase("The access that you had is unchanged.") if request.renews_id else ""
                mails.to_requester(tx, request, Phrase("Request refused"), mails.quoted(text), kept)
            case "ask":
                history.take_step(tx, actor, request, "questioned", text, state=State.ANSWER)
                mails.to_requester(tx, request, Phrase("A question for you"), mails.quoted(text))
            case "ask-depositor":
                consent.ask_depositor(tx, actor, request)
    if verdict.action in ("approve", "refuse"):
        warnings += [
            f"request {theirs.id}, of a co-applicant of request {request.id}, is still open"
            for request in found
            for theirs in history.open_of_co_applicants(tx, request)
        ]
    settled = [history.described(tx, history.managed(tx, actor, each.id)) for each in found]
    return Decided(settled, warnings)
