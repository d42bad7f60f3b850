"""Who gains and who loses access, worked out by making the change and taking it back."""

from dataclasses import dataclass

from gateway.services import audience
from gateway.services.actors import Actor
from gateway.services.audience import Kind, View
from gateway.store import Transaction, portions
from gateway.store.transaction import Changed
from policies.paths import lineage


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
    counted: dict[tuple[int, int], tuple[int, int]] = {}
    results = []
    for were, are in zip(old.answers(readers), new.answers(readers), strict=True):
        pair = id(were), id(are)
        if pair not in counted:
            steps = [
                size * (now.admitted - then.admitted)
                for size, then, now in zip(sizes.values(), were, are, strict=True)
            ]
            counted[pair] = sum(n for n in steps if n > 0), -sum(n for n in steps if n < 0)
        results.append(counted[pair])
    return [
        Effect(reader.kind, reader.who, reader.name, *result)
        for reader, result in audience.noteworthy(readers, results, (0, 0))
    ]


def _reach(tx: Transaction, actor: Actor) -> list[str]:
    if tx.changed_keys(Changed.PEOPLE):
        return list(actor.subtrees)
    paths = frontier = tx.changed_keys(Changed.NODE)
    while frontier := portions.requiring(tx, frontier) - paths:
        paths = paths | frontier
    return _tops(set(filter(actor.manages, paths)))


def _tops(paths: set[str]) -> list[str]:
    return sorted(path for path in paths if paths.isdisjoint(lineage(path)[1:]))
