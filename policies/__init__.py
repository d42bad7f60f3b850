"""The rule language and the access decision: pure functions, with the clock passed in."""

from policies.decision import Decision, Question, Reason, Step, decide
from policies.errors import NotationError
from policies.levels import Level, LevelSetting
from policies.notation import format_rule, parse_line
from policies.people import ANONYMOUS, Link, Membership, Person, Subject, subject_for
from policies.rules import Rule
from policies.tree import Node, Origin, Target

__all__ = [
    "ANONYMOUS",
    "Decision",
    "Level",
    "LevelSetting",
    "Link",
    "Membership",
    "Node",
    "NotationError",
    "Origin",
    "Person",
    "Question",
    "Reason",
    "Rule",
    "Step",
    "Subject",
    "Target",
    "decide",
    "format_rule",
    "parse_line",
    "subject_for",
]
