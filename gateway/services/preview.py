"""Who gains and who loses access, worked out by making the change and taking it back."""

from dataclasses import dataclass

from gateway.services import audience
from gateway.services.actors import Actor
from gateway.services.audience import Kind, View
from gateway.services.groups import holders_of
from gateway.store import Transaction, portions, rights
from gateway.store.transaction import Changed
from policies.paths import ROOT, lineage
from policies.principals import ACADEMIC


@dataclass(frozen=True)
class Effect:
    """Numbers of resources. Access that only awaits an agreement counts as access."""

    kind: Kind
    who: str
    name: str | None
    gains: int
    loses: int


def effects(before: Transaction, after: Transaction, actor: Actor) -> list[Effect]:
    """Today's difference between two states, within the actor's own subtrees."""
    sizes = audience.portions_of([before, after], _reach(after, actor))
    old, new = View(before, sizes), View(after, sizes)
    readers = audience.readers_in([old, new])
    results = [
        (new.count(are.admitted & ~were.admitted), new.count(were.admitted & ~are.admitted))
        for were, are in zip(old.answers(readers), new.answers(readers), strict=True)
    ]
    return [
        Effect(reader.kind, reader.who, reader.name, *result)
        for reader, result in audience.noteworthy(readers, results, (0, 0))
    ]


def _reach(tx: Transaction, actor: Actor) -> list[str]:
    """The tops of the actor's subtrees in which a decision can have changed."""
    holders = {key for group in tx.changed_keys(Changed.PEOPLE) for key in holders_of(tx, group)}
    paths = tx.changed_keys(Changed.NODE) | {each.path for each in rights.rules_naming(tx, holders)}
    frontier = paths = {ROOT} if ACADEMIC in holders else paths
    while frontier := portions.requiring(tx, frontier) - paths:
        paths = paths | frontier
    paths |= {top for top in actor.subtrees if not paths.isdisjoint(lineage(top))}
    own = set(filter(actor.manages, paths))
    return sorted(path for path in own if own.isdisjoint(lineage(path)[1:]))
