"""What the gate knows of a node and of a caller."""

from collections.abc import Sequence
from typing import NamedTuple

from gateway.accounts.store.credentials import Credential
from gateway.applications.store import Delegation
from gateway.archive.actors import Account
from gateway.tree.store.nodes import Location, NodeRow
from policies import ANONYMOUS, Decision, Subject, Target


class JournalLine(NamedTuple):
    """A decision encoded for the journal, without its time, and the metric that counts it."""

    text: bytes
    counter: int


class CachedDecision(NamedTuple):
    subject: Subject
    asked: tuple[object, ...]
    decision: Decision
    line: JournalLine


class NodeEntry:
    """A node, and all that deciding and delivering need to know of it."""

    __slots__ = (
        "is_copy",
        "is_resource",
        "latest",
        "locations",
        "name",
        "node",
        "target",
        "was_sent",
    )

    def __init__(self, node: NodeRow, target: Target, locations: Sequence[Location]) -> None:
        self.node, self.target, self.locations = node, target, tuple(locations)
        self.name, self.is_resource = node.name, node.is_resource
        self.is_copy = target.lineage[0].origin is not None
        self.latest: CachedDecision | None = None
        self.was_sent = False  # a small file is kept in memory from its second request on

    def is_pinned(self, *, by_handle: bool) -> bool:
        """Whether to refuse a file that has changed since its import.

        A handle identifies one version, and a copy's file changes only if it is damaged.
        """
        return by_handle or self.is_copy


class Caller(NamedTuple):
    subject: Subject
    account: Account | None = None
    credential: Credential | None = None
    application: str | None = None  # as the audit trail names it
    delegation: Delegation | None = None
    browser: str | None = None  # the digest of the cookie under which it has opened links


STRANGER = Caller(ANONYMOUS)


class Outcome(NamedTuple):
    """`found` is None where there is no such node, and where the caller may not know of it."""

    caller: Caller
    found: tuple[NodeEntry, Decision] | None


def outcome_of(caller: Caller, entry: NodeEntry, decision: Decision) -> Outcome:
    return Outcome(caller, None if decision.concealed else (entry, decision))
