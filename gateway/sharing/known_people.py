"""The people and groups that a manager may already see, and so may be offered by name."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from gateway.accounts.store import accounts
from gateway.archive.actors import Account, Actor
from gateway.database import Transaction
from gateway.previews.affected_people import user_id_of
from gateway.rights.groups import BUILT_IN
from gateway.rights.store import groups, rights
from gateway.tree.store import nodes
from policies.paths import lineage
from policies.principals import user_key

MOST_SUGGESTED = 8

_ACCENTS = re.compile("[\u0300-\u036f]")


@dataclass(frozen=True)
class Suggestion:
    kind: Literal["person", "group"]
    name: str
    who: str  # a userID, or G:Name
    affiliation: str | None = None

    @property
    def text(self) -> str:
        """As it is typed into the Share box."""
        return self.who if self.kind == "group" else f'"{_plain(self.name)}" <{self.who}>'


class _Candidate(NamedTuple):
    name: str  # folded
    who: str
    account_id: int | None


class KnownPeople:
    """Those in the rules and roles that hold in the manager's subtrees, and in their own groups."""

    def __init__(self, tx: Transaction, actor: Actor) -> None:
        self._tx, self._actor = tx, actor

    def named(self, name: str) -> list[Suggestion]:
        """Those with just this name, or with this as their userID at this archive."""
        wanted, local = _folded(name), f"{self._tx.settings.id}:{name}".lower()
        return self._first(e for e in self._all if e.name == wanted or e.who.lower() == local)

    def like(self, text: str) -> list[Suggestion]:
        words = _folded(text).split()
        found = self._all if words else []
        for word in words:
            found = [each for each in found if word in each.name or word in each.who.lower()]
        return self._first(found)

    def _first(self, found: Iterable[_Candidate]) -> list[Suggestion]:
        first = sorted(found)[:MOST_SUGGESTED]
        people = accounts.by_ids(self._tx, [each.account_id for each in first if each.account_id])
        return [
            _suggested(people[account_id]) if account_id else Suggestion("group", who[2:], who)
            for _name, who, account_id in first
        ]

    @cached_property
    def _all(self) -> list[_Candidate]:
        tx, actor = self._tx, self._actor
        known = [each for each in groups.all_groups(tx) if each.key not in BUILT_IN]
        if actor.is_administrator:
            people = accounts.raw_names(tx)
        else:
            own = {each.key for each in known if actor.manages(each.path)}
            keys = self._named_in_rights() | own
            keys |= {each.member for each in groups.memberships_in(tx, own)}
            known = [each for each in known if each.key in keys]
            user_ids = [user_id_of(key) for key in keys if key.startswith("u:")]
            ids = {each.account_id for each in accounts.find_identifiers(tx, user_ids)}
            seen = accounts.by_ids(tx, ids).values()
            people = [(each.id, each.user_id, each.name) for each in seen if each.signed_in_at]
        found = [_Candidate(_folded(each.name), f"G:{each.name}", None) for each in known]
        return found + [_Candidate(_folded(name), who, number) for number, who, name in people]

    def _named_in_rights(self) -> set[str]:
        tx, keys = self._tx, set()
        for top in self._actor.subtrees:
            above = nodes.by_paths(tx, lineage(top))
            rules, roles = [*rights.rules_within(tx, top)], rights.appointments_within(tx, top)
            takes_grants = True
            for node in map(above.__getitem__, lineage(top)):
                rules += [r for r in rights.rules_at(tx, node) if takes_grants or r.rule.denies]
                takes_grants = takes_grants and node.inherits
            roles += rights.appointments_at(tx, list(above))
            keys |= {each.rule.subject.key for each in rules}
            keys |= {user_key(each.user_id) for each in roles}
        return keys


def _suggested(account: Account) -> Suggestion:
    return Suggestion("person", account.name, account.user_id, account.first("affiliation"))


def _plain(name: str) -> str:
    """A person chooses their own name, which must not be able to add an entry to the box."""
    kept = (each if each.isalnum() or each in ".'-" or _is_mark(each) else " " for each in name)
    return " ".join("".join(kept).split())[:100]


def _folded(text: str) -> str:
    """Without case or accents, since a manager may not have Dvořák's letters on their keyboard."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return " ".join(_ACCENTS.sub("", letters).split())


def _is_mark(character: str) -> bool:
    return unicodedata.category(character).startswith("M")
