from dataclasses import dataclass
from datetime import date
from functools import cached_property

from policies.errors import NotationError
from policies.principals import GUEST, Principal

RIGHTS = "RWX"
DENY = "DENY"
NOTHING = "-"


@dataclass(frozen=True)
class Rule:
    """What one principal may do at a node and below. A line gives one rule for each subject."""

    subject: Principal
    rights: str  # letters of RWX in that order, DENY, or NOTHING
    type: str | None = None
    layer: str | None = None
    service: str | None = None
    first_day: date | None = None
    last_day: date | None = None
    anonymous: bool = False
    declaration: str | None = None

    def __post_init__(self) -> None:
        if self.subject.kind == "attribute":
            raise NotationError("a rule cannot name an attribute: add it to a group, and name that")
        if self.first_day and self.last_day and self.first_day > self.last_day:
            raise NotationError(f"from={self.first_day} is after until={self.last_day}")
        if self.anonymous and (self.subject.kind != "network" or self.denies):
            raise NotationError("'anonymous' goes only with a grant to a network")
        if self.declaration and (self.denies or self.needs_no_sign_in):
            raise NotationError("a declaration goes only with a grant to people who sign in")

    @cached_property
    def body(self) -> str:
        """What follows the path in the rule notation."""
        conditions = {
            "S:": self.service,
            "type=": self.type,
            "layer=": self.layer,
            "from=": self.first_day,
            "until=": self.last_day,
            "declaration=": self.declaration,
        }
        words = [f"{name}{value}" for name, value in conditions.items() if value]
        return " ".join([self.subject.text, self.rights, *words, *["anonymous"] * self.anonymous])

    @property
    def denies(self) -> bool:
        return self.rights == DENY

    @property
    def needs_no_sign_in(self) -> bool:
        return self.anonymous or self.subject.key == GUEST

    def gives(self, right: str) -> bool:
        return right in self.rights and not self.denies

    def holds_for(self, type_: str | None, layer: str | None, service: str, day: date) -> bool:
        return (
            (self.type is None or self.type == type_)
            and (self.layer is None or self.layer.casefold() == (layer or "").casefold())
            and (self.service is None or self.service.casefold() == service.casefold())
            and (self.first_day is None or self.first_day <= day)
            and (self.last_day is None or day <= self.last_day)
        )
