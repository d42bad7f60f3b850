from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from policies.errors import NotationError


class Level(StrEnum):
    OPEN = "open"
    REGISTERED = "registered"
    ACADEMIC = "academic"
    RESTRICTED = "restricted"
    CLOSED = "closed"


@dataclass(frozen=True, slots=True)
class LevelSetting:
    """A level that holds through `last_day` (UTC), if there is one, and then gives way."""

    level: Level
    last_day: date | None = None
    then: Level | None = None

    def __post_init__(self) -> None:
        if (self.last_day is None) != (self.then is None):
            raise NotationError(
                "'until' and 'then' go together: a last day, and the level after it"
            )
        if self.level is self.then:
            raise NotationError("the level that follows must be a different one")

    def __str__(self) -> str:
        ending = f" until {self.last_day}, then {self.then}" if self.then else ""
        return f"{self.level}{ending}"

    def closes(self, day: date) -> bool:
        """Closed on that day, or going to be."""
        return Level.CLOSED in (self.on(day), self.then)

    def on(self, day: date) -> Level:
        if self.then and self.last_day and day > self.last_day:
            return self.then
        return self.level
