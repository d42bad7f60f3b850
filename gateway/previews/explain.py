"""Why may this person read this, or why not? For managers: it names rules."""

from dataclasses import dataclass, field, replace
from datetime import date

from gateway.accounts.managing import user_id_from
from gateway.archive.actors import Actor
from gateway.base.errors import NotFoundError
from gateway.base.i18n import _
from gateway.base.inputs import row_number
from gateway.database import Transaction
from gateway.previews import invited_people, link_holders
from gateway.previews.affected_people import ReaderKind
from gateway.rights.store import holds, links
from gateway.rights.subjects import subject_named
from gateway.rights.targets import target_of
from gateway.tree import editing as tree
from policies import ANONYMOUS, Decision, Question, Reason, decide, format_rule

LINK_MARK = "link:"  # no userID begins so, since a federation ID has six characters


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
    links: list[str] = field(default_factory=list)  # with which anybody could read it
    second_factor: bool = False  # they are admitted only when they sign in with one
    invitations: int = 0  # that wait, and would let somebody read it
    open_seats: int = 0  # of class links, likewise


def explain(tx: Transaction, actor: Actor, user: str, path: str, question: Question) -> Explanation:
    """`user` is a userID, "anonymous", or "link:ID" for the holder of a link.

    A user is taken to sign in with a second factor where they must.
    """
    node = tree.managed_node(tx, actor, path)
    target, name = target_of(tx, node), user.strip().lower()
    working = link_holders.links_around(tx, [node.path])
    by_link = {n: link_holders.as_accepted(link, target, question) for n, link in working.items()}
    needs_factor = False
    if name.startswith(LINK_MARK):
        decision = by_link.get(_link_id(tx, actor, name)) or decide(ANONYMOUS, target, question)
    else:
        subject = ANONYMOUS if name == "anonymous" else subject_named(tx, user_id_from(tx, user))
        decision = decide(subject._replace(second_factor=True), target, question)
        needs_factor = decision.admitted and not decide(subject, target, question).admitted
    is_shown = decision.reason is Reason.CLOSED and actor.sees_rights_at(decision.node or path)
    reasons = [each.hold.reason for each in holds.at_paths(tx, [decision.node or path] * is_shown)]
    admitting = [working[n].name for n, each in by_link.items() if each.link]
    held = "; ".join(reasons) or None
    waiting = invited_people.reaching(tx, node)
    return replace(
        explanation_of(decision, actor),
        held=held,
        links=admitting,
        second_factor=needs_factor,
        invitations=waiting[ReaderKind.INVITED],
        open_seats=waiting[ReaderKind.SEATS],
    )


def _link_id(tx: Transaction, actor: Actor, name: str) -> int:
    number = name.removeprefix(LINK_MARK)
    for row in links.by_ids(tx, [row_number(number) or 0]):
        if actor.sees_rights_at(row.path):
            return row.id
    raise NotFoundError(_("there is no link %(number)s in what you manage", number=number[:20]))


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
