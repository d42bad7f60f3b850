"""Reusing the latest decision on a node.

A media player asks for one recording again and again. The decision is a pure function, and the
cache replaces a subject or an entry instead of changing it. So a decision can be reused while the
same subject object asks the same entry the same question on the same day.
"""

from collections.abc import Sequence
from datetime import datetime
from functools import lru_cache

from gateway.access.entries import CachedDecision, Caller, NodeEntry
from gateway.access.journal import line_for
from gateway.access.path_lookup import types_in
from gateway.access.request_reader import Ask
from policies import Question, decide

Judged = tuple[NodeEntry, CachedDecision]


def cached_decision(ask: Ask, caller: Caller, entry: NodeEntry, now: datetime) -> CachedDecision:
    subject, latest = caller.subject, entry.latest
    asked = (now.date(), ask.right, ask.address, ask.service, ask.door)
    if latest and latest.subject is subject and latest.asked == asked:
        return latest
    question = Question(now.date(), ask.right, ask.address, ask.service, now)
    decision = decide(subject, entry.target, question)
    line = line_for(ask.door, caller, entry.node, question, decision)
    cached = CachedDecision(subject, asked, decision, line)
    if not (entry.is_copy or entry.target.requires):  # a copy's rights can expire at any time
        entry.latest = cached
    return cached


@lru_cache(4096)
def _own_copy(entry: NodeEntry, _reader: int, type_: str | None) -> NodeEntry:
    """The entry for one reader's use, as `type_` if that is given.

    One node decides for all of a portal's pages and readers, so its own latest decision would
    seldom be the one that is needed.
    """
    target = entry.target._replace(type=type_) if type_ else entry.target
    return NodeEntry(entry.node, target, entry.locations)


def judge_deepest(
    ask: Ask, caller: Caller, entry: NodeEntry, below: Sequence[str], now: datetime
) -> Judged:
    """Decide for a path that goes on below the deepest known node.

    An unknown x.wav must also be allowed as audio. The type is only guessed from the name, so it
    can cause a refusal but never give access.
    """
    reader = id(caller.subject)
    cached = cached_decision(ask, caller, _own_copy(entry, reader, None) if below else entry, now)
    is_open_ended = below and cached.decision.admitted and not entry.is_resource
    for type_ in types_in(below) if is_open_ended else ():
        typed = _own_copy(entry, reader, type_)
        if not (other := cached_decision(ask, caller, typed, now)).decision.allowed:
            return typed, other
    return entry, cached
