"""Who can read this? For managers, and as files for an Apache that is not yet behind us."""

import ipaddress
from collections.abc import Iterator
from dataclasses import dataclass

from gateway.services import audience, tree
from gateway.services.actors import Actor
from gateway.services.audience import ANYONE, Answers, Kind, Reader, View
from gateway.services.explain import explanation_of
from gateway.store import Transaction, accounts
from gateway.store.base import batches
from policies.names import parse_name


@dataclass(frozen=True)
class Readership:
    """`reason`, `node` and `rule` are of one resource that they can read."""

    kind: Kind
    who: str
    name: str | None
    resources: int
    must_agree: bool
    reason: str
    node: str | None
    rule: str | None


@dataclass(frozen=True)
class ApacheFiles:
    require: str
    group_file: str


def readers_of(tx: Transaction, actor: Actor, path: str) -> list[Readership]:
    sizes = audience.portions_of([tx], [tree.managed_node(tx, actor, path).path])
    view = View(tx, sizes)
    readers = audience.readers_in([view])
    answers = list(view.answers(readers))
    by_reader = dict(zip(map(id, readers), answers, strict=True))
    found = audience.noteworthy(readers, [each.admitted for each in answers], 0)
    return [_described(view, reader, by_reader[id(reader)]) for reader, _ in found if sizes]


def apache_files(tx: Transaction, actor: Actor, path: str, group: str | None = None) -> ApacheFiles:
    """Names those who may read every resource at `path` today, with nothing left to accept.

    With a `group`, `require` names the group; without, the users themselves.
    """
    node = tree.managed_node(tx, actor, path)
    actor.require_administrator()  # at level registered, this lists every account
    view = View(tx, audience.portions_of([tx], [node.path]))
    user_ids = sorted(_user_ids(view), key=str.lower)
    name = parse_name(group, "group") if group else "readers"
    lines = [" ".join(batch) for batch in batches(user_ids, 15)]  # Apache's lines are short
    if _reads_all(view, next(view.answers([ANYONE]))):
        grants = ["Require all granted"]
    elif not user_ids:
        grants = ["Require all denied"]
    else:
        grants = [f"Require group {name}"] if group else [f"Require user {line}" for line in lines]
    block = [
        f"# Readers on {tx.today}. Export again whenever rights change.",
        "<RequireAll>",
        *(f"  Require not ip {network}" for network in _denied_networks(view)),
        "  <RequireAny>",
        *(f"    {line}" for line in grants),
        "  </RequireAny>",
        "</RequireAll>\n",
    ]
    return ApacheFiles("\n".join(block), "".join(f"{name}: {line}\n" for line in lines))


def _described(view: View, reader: Reader, answers: Answers) -> Readership:
    why = explanation_of(answers.decisions[max(0, answers.admitted.bit_length() - 1)])
    access = (view.count(answers.admitted), answers.admitted != answers.allowed)
    return Readership(reader.kind, reader.who, reader.name, *access, why.reason, why.node, why.rule)


def _user_ids(view: View) -> Iterator[str]:
    for batch in accounts.in_batches(view.tx):
        readers = [Reader(Kind.PERSON, account=account) for account in batch]
        answers = zip(batch, view.answers(readers), strict=True)
        allowed = [account.id for account, each in answers if _reads_all(view, each)]
        yield from (each.user_id for each in accounts.identifiers_of(view.tx, allowed))


def _reads_all(view: View, answers: Answers) -> bool:
    return answers.allowed == view.everything != 0


def _denied_networks(view: View) -> list[str]:
    spans = [span for node in view.portions_under if node.origin for span in node.origin.barred]
    denials = (rule for node in view.portions_under for rule in node.rules if rule.denies)
    spans += [rule.subject.span for rule in denials if rule.subject.span]
    return sorted(
        {
            str(net)
            for first, last in spans
            for net in ipaddress.summarize_address_range(first, last)
        }
    )
