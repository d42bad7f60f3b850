"""Why may this person read this, or why not? For managers: it names rules."""

from dataclasses import dataclass, replace
from datetime import date

from gateway.accounts.managing import user_id_from
from gateway.archive.actors import Actor
from gateway.database import Transaction
from gateway.rights.store import holds
from gateway.rights.subjects import subject_named
from gateway.rights.targets import target_of
from gateway.tree import editing as tree
from policies import ANONYMOUS, Decision, Question, Reason, decide, format_rule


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
    held: str | None = None  # why the deciding node is held


def explain(tx: Transaction, actor: Actor, user: str, path: str, question: Question) -> Explanation:
    """`user` is a userID or "anonymous"."""
    node = tree.managed_node(tx, actor, path)
    is_nobody = user.strip().lower() == "anonymous"
    subject = ANONYMOUS if is_nobody else subject_named(tx, user_id_from(tx, user))
    decision = decide(subject, target_of(tx, node), question)
    is_shown = decision.reason is Reason.CLOSED and actor.sees_rights_at(decision.node or path)
    reasons = [each.hold.reason for each in holds.at_paths(tx, [decision.node or path] * is_shown)]
    return replace(explanation_of(decision, actor), held="; ".join(reasons) or None)


def explanation_of(decision: Decision, actor: Actor) -> Explanation:
    """The rule is left out if it is in another manager's subtree, as a required resource can be."""
    rule = None
    if decision.rule and decision.node and actor.sees_rights_at(decision.node):
        rule = format_rule(decision.node, decision.rule)
    return Explanation(
        decision.allowed,
        decision.reason,
        decision.node,
        rule,
        decision.next_step,
        list(decision.agreements),
        decision.last_day,
        decision.concealed,
    )
