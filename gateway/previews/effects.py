"""Who gains and who loses access, worked out by making the change in a sandbox."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property

from gateway.archive.actors import Actor
from gateway.database import Transaction
from gateway.previews import affected_people, invited_people, link_holders, store
from gateway.previews.affected_people import AffectedPeople, Reader, ReaderKind
from gateway.previews.bulk_decisions import BulkDecider
from gateway.previews.changed_rights import ADMITTED, ChangedRights
from gateway.previews.resource_classes import ResourceClasses, TooLargeError
from gateway.previews.subtrees import Subtrees
from gateway.rights.groups import BUILT_IN
from policies.paths import lineage, outermost
from policies.principals import ACADEMIC, GUEST, REGISTERED

# Past any of these, an exact answer would keep its reader waiting too long.
MAX_NAMED = 6000
MAX_CLASSES = 2000
MAX_DECISIONS = 30_000  # in each state

_KINDS = {
    ADMITTED: ReaderKind.ADMITTED,
    GUEST: ReaderKind.ANYONE,
    REGISTERED: ReaderKind.SIGNED_IN,
    ACADEMIC: ReaderKind.ACADEMIC,
}
_KINDS_BY_LETTER = {
    "a": ReaderKind.ATTRIBUTE,
    "d": ReaderKind.DOMAIN,
    "g": ReaderKind.GROUP,
    "n": ReaderKind.NETWORK,
}


@dataclass(frozen=True)
class Effect:
    """Numbers of resources. Access that only awaits an agreement counts as access.

    A change that is too large to work out has lines with `at_most`. Nobody then gains or loses more
    than the sum of all such lines that they fall under, whatever else is set for them.
    """

    kind: ReaderKind
    who: str
    name: str | None
    gains: int
    loses: int
    at_most: bool = False
    people: int | None = None  # for `others`, `invited` and `seats`: how many have this each


def effects(
    before: Transaction, after: Transaction, actor: Actor, changed: ChangedRights | None = None
) -> list[Effect]:
    """Today's difference between two states, within the actor's own subtrees."""
    preview = _Preview(before, after, actor, changed or ChangedRights(before, after))
    if not preview.tops:
        return []
    try:
        found = preview.exact()
    except TooLargeError:
        found = list(preview.bounds())
        with suppress(TooLargeError):
            found += preview.of_unnamed()
    return found + preview.of_links() + preview.of_invited()


class _Preview:
    def __init__(
        self, before: Transaction, after: Transaction, actor: Actor, changed: ChangedRights
    ) -> None:
        self._before, self._after, self._actor = before, after, actor
        self._states = (before, after)
        self._subtrees = Subtrees(before)
        self._changed = changed
        changes = self._changed.touched.values()
        self.tops = self._reach({part for each in changes for part in (*each.gains, *each.losses)})

    def exact(self) -> list[Effect]:
        touched = set(self._changed.touched)
        affected = AffectedPeople(self._states, self._actor, touched, touched, MAX_NAMED)
        if affected.has_any({ADMITTED, *BUILT_IN}):
            further = {ACADEMIC, *self._classes.named()}
        elif any(key.startswith("n:") for key in touched):  # networks overlap
            further = {key for key in self._classes.named() if key.startswith("n:")}
        else:
            further = set()
        if further:
            in_sight = {ACADEMIC, *touched, *self._classes.named_in_sight_of(self._actor)}
            affected = AffectedPeople(
                self._states, self._actor, touched | further, in_sight, MAX_NAMED
            )
        return self._compared(affected)

    def of_unnamed(self) -> list[Effect]:
        """The exact effects on people whom no rule, group or role names."""
        return self._compared(AffectedPeople(self._states, self._actor, set(), set()))

    def of_links(self) -> list[Effect]:
        found = link_holders.effects(self._states, self.tops, self._coming, MAX_CLASSES)
        return [
            Effect(ReaderKind.LINK, link.name, link.label, gains, loses, at_most)
            for link, gains, loses, at_most in found
        ]

    def of_invited(self) -> list[Effect]:
        found = invited_people.effects(self._states, self.tops, self._coming, MAX_CLASSES)
        return [
            Effect(kind, "", None, gains, loses, at_most, people)
            for kind, people, gains, loses, at_most in found
        ]

    def bounds(self) -> Iterator[Effect]:
        @cache
        def size(parts: frozenset[frozenset[str]]) -> int:
            return sum(map(self._subtrees.size, self._reach(parts)))

        for key, change in sorted(self._changed.touched.items()):
            gains, loses = size(frozenset(change.gains)), size(frozenset(change.losses))
            if gains or loses:
                yield Effect(*_kind_and_name(key, change.text), None, gains, loses, at_most=True)

    @cached_property
    def _classes(self) -> ResourceClasses:
        return ResourceClasses(self._before, self.tops, self._coming, MAX_CLASSES)

    @cached_property
    def _coming(self) -> dict[int, Hashable]:
        tops = set(self.tops)
        coming = self._changed.coming.items()
        return {row.id: value for row, value in coming if not tops.isdisjoint(lineage(row.path))}

    def _compared(self, affected: AffectedPeople) -> list[Effect]:
        by_entry = affected.readers([*affected.entries(), *affected.unlisted])
        readers = list(map(_before_agreeing, by_entry.values()))
        were = are = affected_people.subjects_of(self._before, readers)
        if self._changed.of_members:
            are = affected_people.subjects_of(self._after, readers)
        keys = {key for subject in (*were, *are) for key in subject.deny_keys}
        sizes = self._classes.sizes(keys)
        old, new = (BulkDecider(tx, sizes, MAX_DECISIONS) for tx in self._states)
        results = []
        for reader, was, now in zip(readers, were, are, strict=True):
            had = old.answers(was, reader.address).admitted
            has = new.answers(now, reader.address).admitted
            results.append((new.count(has & ~had), new.count(had & ~has)))
        news = affected_people.noteworthy(readers, results, (0, 0))
        lines, others, unlisted = [], Counter[tuple[int, int]](), set(affected.unlisted)
        for (entry, reader), result, is_news in zip(by_entry.items(), results, news, strict=True):
            if is_news and entry in unlisted:
                others[result] += 1
            elif is_news:
                lines.append(Effect(reader.kind, reader.who, reader.name, *result))
        # Sort by the numbers, since the order of their userIDs could reveal who they are.
        counted = sorted(others.items(), reverse=True)
        return lines + [Effect(ReaderKind.OTHERS, "", None, *each, people=n) for each, n in counted]

    def _reach(self, parts: Iterable[frozenset[str]]) -> list[str]:
        """The tops of the subtrees, among the actor's, that a change at these paths can affect."""
        frontier = paths = set[str]().union(*parts)
        while frontier:
            if len(paths) > MAX_CLASSES:
                return list(self._actor.subtrees)
            frontier = self._subtrees.requiring(frontier) - paths
            paths = paths | frontier
        subtrees = set(self._actor.subtrees)
        paths |= {top for top in subtrees if not paths.isdisjoint(lineage(top))}
        own = outermost({path for path in paths if not subtrees.isdisjoint(lineage(path))})
        if len(own) > store.MAX_TOPS:
            return outermost({step for path in own for step in lineage(path)} & subtrees)
        return own


def _before_agreeing(reader: Reader) -> Reader:
    """Drop acceptances and requests. They admit nobody, and without them more readers are alike."""
    person = reader.person
    if person and (person.accepted or person.pending):
        return reader._replace(person=replace(person, accepted=frozenset(), pending=frozenset()))
    return reader


def _kind_and_name(key: str, text: str) -> tuple[ReaderKind, str]:
    if key in _KINDS:
        return _KINDS[key], ""
    if key.startswith("u:"):
        return ReaderKind.PERSON, affected_people.user_id_of(key)
    return _KINDS_BY_LETTER[key[0]], key[2:] if key.startswith("d:") else text[2:]
