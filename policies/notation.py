"""Reading and writing rules: `/path: SUBJECT,SUBJECT RIGHTS condition…  # comment`."""

import json
import re
from collections.abc import Callable, Iterable
from typing import Any

from policies.errors import NotationError, shown
from policies.names import parse_caseless_name, parse_date, parse_type
from policies.paths import parse_path
from policies.principals import DASHES, Principal, parse_principal
from policies.rules import DENY, NOTHING, RIGHTS, Rule

MAX_LINE = 100_000

_END_OF_PATH = re.compile(r":\s*(?=[UGAuga]:)")
_COMMENT = re.compile(r"(?:^|\s)#")
# A spaced dash joins the ends of a range only when an address follows; alone it is a right.
_RANGE_DASH = re.compile(rf"(?<=[0-9a-fA-F:]) ?[{DASHES}] ?(?=[0-9]+\.[0-9]|[0-9a-fA-F]{{0,4}}:)")
_CONDITIONS: dict[str, tuple[str, Callable[[str], object]]] = {
    "type": ("type", parse_type),
    "layer": ("layer", lambda text: parse_caseless_name(text, "layer")),
    "s": ("service", lambda text: parse_caseless_name(text, "service")),
    "from": ("first_day", parse_date),
    "until": ("last_day", parse_date),
    "declaration": ("declaration", lambda text: parse_caseless_name(text, "declaration")),
}


def parse_line(line: str, home: str) -> tuple[str, list[Rule]] | None:
    """Return the path and one rule per subject, or None for a blank line or a comment."""
    if len(line) > MAX_LINE:
        raise NotationError(f"the line is over {MAX_LINE} characters long")
    line = line.strip()
    if not line or line.startswith("#"):
        return None
    path, body = _split_off_path(line)
    return parse_path(path), parse_rules(_COMMENT.split(body, maxsplit=1)[0], home)


def parse_rules(body: str, home: str) -> list[Rule]:
    """Read what follows the path."""
    subjects, _, rest = _tighten(body).partition(" ")
    principals = parse_subjects(subjects, home)
    if not rest:
        raise NotationError("the rights are missing: end with R, W, X, DENY or -")
    rights, *conditions = rest.split(" ")
    return make_rules(principals, rights, conditions)


def parse_subjects(text: str, home: str) -> list[Principal]:
    return list(dict.fromkeys(parse_principal(part, home) for part in _tighten(text).split(",")))


def parse_rights(text: str) -> str:
    letters = text.upper()
    if letters == DENY:
        return DENY
    if len(letters) == 1 and letters in DASHES:
        return NOTHING
    if not letters or set(letters) - set(RIGHTS):
        raise NotationError(
            f"{shown(text)} is not a right: use R, W, X (together as RW), DENY or -"
        )
    return "".join(right for right in RIGHTS if right in letters)


def make_rules(subjects: Iterable[Principal], rights: str, conditions: Iterable[str]) -> list[Rule]:
    rights = parse_rights(rights)
    fields: dict[str, Any] = {}
    for word in conditions:
        name, value = _parse_condition(word)
        if name in fields:
            raise NotationError(f"{shown(word)} repeats a condition: write one line for each")
        fields[name] = value
    return [Rule(subject, rights, **fields) for subject in subjects]


def format_rule(path: str, rule: Rule) -> str:
    """A line that `parse_line` reads back as this rule."""
    if _END_OF_PATH.search(f"{path}: ") or path != path.strip():
        path = json.dumps(path, ensure_ascii=False)
    return f"{path}: {rule.body}"


def _split_off_path(line: str) -> tuple[str, str]:
    if line.startswith('"'):
        try:
            path, end = json.JSONDecoder().raw_decode(line)
        except ValueError:
            raise NotationError("the quoted path has no closing quote, or a bad escape") from None
        if found := _END_OF_PATH.match(line, end):
            return path, line[found.end() :]
    elif found := _END_OF_PATH.search(line):
        return line[: found.start()].rstrip(), line[found.end() :]
    raise NotationError(f"{shown(line)} is not a rule: write it like /path: G:Group R")


def _tighten(text: str) -> str:
    """Drop the spaces that do not separate the subjects, the rights and the conditions."""
    text = re.sub(r" ?, ?", ",", " ".join(text.split()))
    # Only where such a word can stand: a userID may end in "type=" too.
    text = re.sub(
        r"(?i)((?:^|,)U: ?domain| (?:type|layer|from|until|declaration)) ?= ?", r"\1=", text
    )
    text = re.sub(r"(?i)(^|[, ])([UGS]:) ", r"\1\2", text)
    return _RANGE_DASH.sub("-", text)


def _parse_condition(word: str) -> tuple[str, object]:
    if word.lower() == "anonymous":
        return "anonymous", True
    name, separator, value = word.partition(":" if word[:2].upper() == "S:" else "=")
    if not separator or name.lower() not in _CONDITIONS:
        raise NotationError(
            f"{shown(word)} is not a condition: "
            "use until=, from=, type=, layer=, declaration=, S: or anonymous"
        )
    field, parse = _CONDITIONS[name.lower()]
    return field, parse(value)
