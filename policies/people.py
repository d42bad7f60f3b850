"""Working out every key by which a rule can name a person: userIDs, groups, domains and so on."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import NamedTuple

from policies.principals import (
    ACADEMIC,
    GUEST,
    REGISTERED,
    attribute_key,
    domain_key,
    user_key,
)
from policies.reach import Reach

ATTRIBUTE_LIFETIME = timedelta(days=30)


@dataclass(frozen=True, slots=True)
class Person:
    """An account, as of its last sign-in. `user_ids` holds its aliases too."""

    user_ids: Sequence[str]
    signed_in_at: datetime | None = None
    idp: str | None = None
    scopes: Sequence[str] = ()
    attributes: Mapping[str, Sequence[str]] = field(default_factory=dict)
    academic: bool = False
    suspended: bool = False
    last_day: date | None = None
    accepted: frozenset[str] = frozenset()  # names of agreements that need no new acceptance
    pending: frozenset[tuple[str, str | None]] = frozenset()  # path and type of open requests
    # What each linked sign-in last asserted. Each counts, and lapses, by itself.
    linked: Sequence["Person"] = ()

    @property
    def attributes_lapse_at(self) -> datetime | None:
        return self.signed_in_at + ATTRIBUTE_LIFETIME if self.signed_in_at else None

    @property
    def lapses(self) -> list[datetime]:
        """Each moment at which the attributes of one of their sign-ins lapse."""
        return [at for each in (self, *self.linked) if (at := each.attributes_lapse_at)]


class Membership(NamedTuple):
    """The principal with key `member` is in the group with key `group`, through `last_day`."""

    group: str
    member: str
    last_day: date | None = None


class Link(NamedTuple):
    """A link that admits its holder to read the subtree at `path`, through `last_day`."""

    id: int
    label: str
    path: str
    last_day: date
    forbidden: frozenset[str] = frozenset()  # the tops of the subtrees in which no link counts
    accepted: frozenset[str] = frozenset()  # the agreements that this holder has accepted
    # Who was signed in while holding it. Their DENYs and suspension outlast that session.
    opener: "Subject | None" = None

    @property
    def name(self) -> str:
        """As the audit trail and the managers' pages have it."""
        return f"link {self.id}: {self.label}"


class Subject(NamedTuple):
    """A person, or an anonymous visitor, with the keys by which rules match them.

    `deny_keys` also has the keys from attributes that have lapsed, so waiting does not evade a
    DENY.
    """

    person: Person | None
    grant_keys: frozenset[str]
    deny_keys: frozenset[str]
    reach: Reach | None = None  # set when an application acts for the person
    links: tuple[Link, ...] = ()
    second_factor: bool = False  # their session or token rests on a sign-in with one


ANONYMOUS = Subject(None, frozenset({GUEST}), frozenset({GUEST}))

MembershipsOf = Callable[[Collection[str]], Iterable[Membership]]


def subject_for(person: Person, memberships_of: MembershipsOf, now: datetime) -> Subject:
    """Expand nested groups. `memberships_of` gives the direct memberships of some keys."""
    own = {GUEST, REGISTERED, *map(user_key, person.user_ids)}
    fresh, lapsed = set[str](), set[str]()
    for sign_in in (person, *person.linked):
        lapses_at = sign_in.attributes_lapse_at
        (fresh if lapses_at and now < lapses_at else lapsed).update(_asserted_keys(sign_in))
    everything = _with_groups(own | fresh | lapsed, memberships_of, now.date())
    if lapsed <= fresh:
        return Subject(person, everything, everything)
    return Subject(person, _with_groups(own | fresh, memberships_of, now.date()), everything)


def _asserted_keys(person: Person) -> set[str]:
    sources = [("scope", scope.lower()) for scope in person.scopes]
    if person.idp:
        sources.append(("idp", person.idp))
    keys = {
        attribute_key(name, value, *source)
        for name, values in person.attributes.items()
        for value in values
        for source in sources
    }
    keys.update(map(domain_key, person.scopes))
    if person.academic:
        keys.add(ACADEMIC)
    return keys


def _with_groups(keys: set[str], memberships_of: MembershipsOf, day: date) -> frozenset[str]:
    reached, frontier = set(keys), keys
    while frontier:
        frontier = {
            membership.group
            for membership in memberships_of(frontier)
            if membership.last_day is None or day <= membership.last_day
        } - reached
        reached |= frontier
    return frozenset(reached)
