"""A record that cannot be read may be the one that restricts what the others describe."""

import html
import os
import re
from urllib.parse import unquote

from gateway.holds.guard import Doubt
from gateway.importing.store.staging import Staged, Staging, Standing

MAX_BYTES = 20_000_000  # of all unreadable documents together; past it, they may name anything

_DOUBT = Doubt("unread", "a record that could not be read may restrict it", once=True)
_SEPARATOR = re.compile(r"""[/\\<>"'=#:\s]+""")
_ROOT = re.compile(r"<(?![?!])([\w:.-]+)")


class Gaps:
    """Ask about records from the top down."""

    def __init__(self, staging: Staging) -> None:
        self._words: set[str] = set()
        blind = []  # documents of which a part is missing, and that may name anything
        self._doubted: set[int] = set()  # nodes
        room, unreadable = MAX_BYTES, staging.unreadable()
        for address in unreadable:
            text = _text_of(address, room)
            room -= len(text)
            blind += [address] * (not _is_complete(text))
            self._words.update(
                _SEPARATOR.split(text), _SEPARATOR.split(unquote(html.unescape(text)).casefold())
            )
        self._has_unreadable = bool(unreadable)
        self._has_any = self._has_unreadable or staging.has_stand_ins()
        # What a readable record lists as its part is not that record's parent as well.
        self._roots_above_blind = {staging.root_above(each) for each in blind if each.isprintable()}
        self._roots_above_blind |= {None for each in blind if not each.isprintable()}

    def doubts_about(self, staged: Staged, node_id: int) -> list[Doubt]:
        if not self._has_any:
            return []
        is_own_file = staged.location is not None and staged.location.address == staged.document
        if is_own_file or (self._has_unreadable and self._may_be_spoken_of(staged)):
            self._doubted.add(node_id)
            return [_DOUBT]
        return []

    def _may_be_spoken_of(self, staged: Staged) -> bool:
        names = [staged.location.address] if staged.location else []
        if staged.parent_target in self._doubted or staged.standing is Standing.NAMED:
            return True
        if staged.parent_target is None:
            if self._roots_above_blind - {staged.id}:
                return True
            names += [staged.document, staged.key, staged.record.handle]
        endings = (_SEPARATOR.split(name.casefold())[-1] for name in names)
        return any(ending and ending in self._words for ending in endings)


def _text_of(address: str, most: int) -> str:
    """Roughly, whatever its encoding. Empty if it cannot be had."""
    try:
        if most <= 0 or not os.path.isfile(address):
            return ""
        with open(address, "rb") as stream:
            content = stream.read(most).replace(b"\0", b"")
    except OSError:
        return ""
    try:
        return content.decode().casefold()
    except UnicodeError:
        return content.decode("latin-1").casefold()


def _is_complete(text: str) -> bool:
    root = _ROOT.search(text)
    return root is not None and text.rstrip().endswith(f"</{root[1]}>")
