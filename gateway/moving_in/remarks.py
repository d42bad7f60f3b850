"""What the operator is told about the old configuration, each with its file and line."""

import os
import re
from collections.abc import Iterable
from typing import NamedTuple

from gateway.base.errors import InputError

# To pass over all of these would open whatever they protect.
_CARRIES_RULES = re.compile(
    r"(require|auth|shib|include|directory|location|files|limit|requestmap|metadata|allow).*"
    r"|order|deny|satisfy|virtualhost|ifmodule|ifdefine|accesscontrol|rule|and|not|host|path"
)


class Place(NamedTuple):
    file: str
    line: int = 0  # 0 for the file as a whole

    def __str__(self) -> str:
        return f"{self.file}:{self.line}" if self.line else self.file


class Remark(NamedTuple):
    place: Place
    text: str


class NotUnderstoodError(Exception):
    """Whatever depends on this part of the configuration stays restricted."""

    def __init__(self, place: Place, text: str) -> None:
        super().__init__(f"{place}: {text}")
        self.remark = Remark(place, text)


class Remarks:
    """A doubt keeps paths restricted. A note only informs."""

    def __init__(self, ignored: Iterable[str] = ()) -> None:
        """`ignored` has the names, or the FILE:LINE, of what the operator declares harmless."""
        self.doubts: dict[Remark, None] = {}
        self.notes: dict[Remark, None] = {}
        self._ignored = {
            os.path.abspath(each) if ":" in each else each.strip("<>").lower() for each in ignored
        }
        for name in filter(_CARRIES_RULES.fullmatch, sorted(self._ignored)):
            raise InputError(f"--ignore {name} would drop rules of access: give one FILE:LINE")

    def doubt(self, place: Place, text: str) -> Remark:
        self.doubts[remark := Remark(place, text)] = None
        return remark

    def note(self, place: Place, text: str) -> None:
        self.notes[Remark(place, text)] = None

    def skips(self, place: Place, name: str) -> bool:
        """Whether to pass over this directive or element. If so, the report says that."""
        is_ignored = not self._ignored.isdisjoint([str(place), name.strip("<>").lower()])
        if is_ignored:
            self.note(place, f"{name} was passed over, as --ignore asks")
        return is_ignored
