"""Why may this person read this, or why not? For managers: it names rules."""

from dataclasses import dataclass
from datetime import date

from gateway.services import tree
from gateway.services.actors import Actor
from gateway.services.people import subject_named
from gateway.services.roles import user_id_from
from gateway.services.targets import target_of
from gateway.store import Transaction
from policies import ANONYMOUS, Decision, Question, decide, format_rule


@dataclass(frozen=True)
class Explanation:
    allowed: bool
    reason: str
    node: str | None
    rule: str | None
    next_step: str | None
    agreements: list[str]
    embargo_until: date | None
    concealed: bool


def explain(tx: Transaction, actor: Actor, user: str, path: str, question: Question) -> Explanation:
    """`user` is a userID or "anonymous"."""
    node = tree.managed_node(tx, actor, path)
    is_nobody = user.strip().lower() == "anonymous"
    subject = ANONYMOUS if is_nobody else subject_named(tx, user_id_from(tx, user))
    return explanation_of(decide(subject, target_of(tx, node), question))


def explanation_of(decision: Decision) -> Explanation:
    rule = decision.rule and decision.node and format_rule(decision.node, decision.rule)
    return Explanation(
        decision.allowed,
        decision.reason,
        decision.node,
        rule or None,
        decision.next_step,
        list(decision.agreements),
        decision.last_day,
        decision.concealed,
    )
