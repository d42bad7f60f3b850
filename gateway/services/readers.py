"""Who can read this? For managers, and as files for an Apache that is not yet behind us."""

import ipaddress
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import NamedTuple

from gateway.services import audience, tree
from gateway.services.actors import Actor
from gateway.services.answers import Answers, View
from gateway.services.audience import WIDEST, Entry, Kind, Reader, Roll
from gateway.services.census import Census
from gateway.services.explain import explanation_of
from gateway.services.people import persons_of
from gateway.store import Transaction, accounts
from gateway.store.base import batches
from policies import ANONYMOUS
from policies.names import parse_name
from policies.principals import ACADEMIC

ASKED_AT_ONCE = 200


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


class Page(NamedTuple):
    readers: list[Readership]
    onward: int | None  # where the next starts
    resources: int


@dataclass(frozen=True)
class ApacheFiles:
    require: str
    group_file: str


def readers_of(tx: Transaction, actor: Actor, path: str) -> Iterator[Readership]:
    census, roll = _surveyed(tx, actor, path)
    for batch in batches(roll.entries(), 5000):
        yield from _lines(tx, census, roll, batch)[0].values()


def some_readers(tx: Transaction, actor: Actor, path: str, start: int, most: int) -> Page:
    """Only so many are asked about, so the page may be short."""
    census, roll = _surveyed(tx, actor, path)
    asked = max(most, ASKED_AT_ONCE)
    entries = list(islice(roll.entries(), start, start + asked + 1))
    lines, resources = _lines(tx, census, roll, entries[:asked])
    end = entries.index(list(lines)[most]) if len(lines) > most else asked
    return Page(list(lines.values())[:most], start + end if end < len(entries) else None, resources)


def apache_files(tx: Transaction, actor: Actor, path: str, group: str | None = None) -> ApacheFiles:
    """Names those who may read every resource at `path` today, with nothing left to accept.

    With a `group`, `require` names the group; without, the users themselves.
    """
    node = tree.managed_node(tx, actor, path)
    actor.require_administrator()  # at level registered, this lists every account
    view = View(tx, Census(tx, [node.path]).portions())
    user_ids = sorted(_user_ids(tx, view), key=str.lower)
    name = parse_name(group, "group") if group else "readers"
    lines = [" ".join(batch) for batch in batches(user_ids, 15)]  # Apache's lines are short
    if _reads_all(view, view.answers(ANONYMOUS)):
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


def _surveyed(tx: Transaction, actor: Actor, path: str) -> tuple[Census, Roll]:
    census = Census(tx, [tree.managed_node(tx, actor, path).path])
    return census, Roll([tx], {ACADEMIC} | census.named())


def _lines(
    tx: Transaction, census: Census, roll: Roll, entries: Sequence[Entry]
) -> tuple[dict[Entry, Readership], int]:
    """And the number of resources."""
    readers = roll.readers([*WIDEST, *entries])
    subjects = audience.subjects_of(tx, readers.values())
    view = View(tx, census.portions({key for each in subjects for key in each.deny_keys}))
    if not view.everything:
        return {}, 0
    answers = list(map(view.answers, subjects, (each.address for each in readers.values())))
    news = audience.noteworthy(readers.values(), (each.admitted for each in answers), 0)
    wanted, common = set(entries), answers[WIDEST.index((Kind.SIGNED_IN, ""))].admitted
    lines = {
        entry: _described(view, reader, theirs, common)
        for (entry, reader), theirs, is_news in zip(readers.items(), answers, news, strict=True)
        if is_news and entry in wanted
    }
    return lines, view.count(view.everything)


def _described(view: View, reader: Reader, answers: Answers, common: int) -> Readership:
    telling = answers.admitted & ~common or answers.admitted  # what not everybody can read
    why = explanation_of(answers.decisions[max(0, telling.bit_length() - 1)])
    access = (view.count(answers.admitted), answers.admitted != answers.allowed)
    return Readership(reader.kind, reader.who, reader.name, *access, why.reason, why.node, why.rule)


def _user_ids(tx: Transaction, view: View) -> Iterator[str]:
    for batch in batches(chain.from_iterable(accounts.in_batches(tx)), 5000):
        persons = persons_of(tx, batch).values()
        for subject in audience.subjects_of(tx, [Reader(Kind.PERSON, person=p) for p in persons]):
            if subject.person and _reads_all(view, view.answers(subject)):
                yield from subject.person.user_ids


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
