"""Granting, revoking, and rule files."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import NamedTuple

from gateway.archive.actors import Actor, record_all
from gateway.base.errors import ConflictError, DamlrError, InputError
from gateway.base.i18n import _
from gateway.database import Transaction
from gateway.rights import agreements, groups
from gateway.rights.groups import BUILT_IN
from gateway.rights.store import groups as stored_groups
from gateway.rights.store import rights
from gateway.rights.store.rights import StoredRule
from gateway.tree import editing as tree
from gateway.tree.authority import authority_over, may_undo, require_may_undo
from gateway.tree.store import nodes
from gateway.tree.store.nodes import NodeRow
from policies import NotationError, Rule, format_rule, parse_line
from policies.paths import ROOT, is_within
from policies.principals import Principal

MAX_FILE_BYTES = 50_000_000


@dataclass
class RuleReport:
    added: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # For `rule_warnings`, which need not keep other writers waiting. The rules are by node id.
    users: set[str] = field(default_factory=set)
    new_rules: list[tuple[int, Rule]] = field(default_factory=list)


class RuleFile(NamedTuple):
    source: str
    lines: dict[int, tuple[str, list[Rule]]]  # by number: the path and its rules
    faults: dict[int, str]


def grant(tx: Transaction, actor: Actor, path: str, new: Sequence[Rule]) -> RuleReport:
    """Add rules or DENYs. Each takes the place of one that differs only in its dates."""
    node = tree.managed_node(tx, actor, path)
    for rule in new:
        if rule.last_day and rule.last_day < tx.today:
            raise InputError("until: " + _("%(last_day)s is in the past", last_day=rule.last_day))
    undated, wanted = set(map(_undated, new)), set(new)
    replaced = [
        stored
        for stored in rights.rules_at(tx, node)
        if _undated(stored.rule) in undated and stored.rule not in wanted
    ]
    return apply(tx, actor, [(node, rule) for rule in new], replaced)


def revoke(
    tx: Transaction,
    actor: Actor,
    path: str,
    subjects: Collection[Principal],
    letters: str | None = None,
) -> RuleReport:
    """Take rights away at one node: all of them, or those named. A DENY goes only if named."""
    node = tree.managed_node(tx, actor, path)
    old, remainders, named = [], [], set(subjects)
    for stored in rights.rules_at(tx, node):
        rule = stored.rule
        if rule.subject not in named:
            continue
        if rule.rights == letters or (letters is None and not rule.denies):
            old.append(stored)
        elif letters and any(map(rule.gives, letters)):
            old.append(stored)
            if rest := "".join(right for right in rule.rights if right not in letters):
                remainders.append((node, replace(rule, rights=rest)))
    revoked = {stored.rule.subject for stored in old}
    if unmatched := [each.text for each in subjects if each not in revoked]:
        raise ConflictError(
            _(
                "nothing was revoked: no such rule for %(unmatched)s is set at %(path)s. "
                "Their access may come from a group, a level or a rule higher up",
                unmatched=", ".join(unmatched),
                path=node.path,
            )
        )
    return apply(tx, actor, remainders, old)


def remove(tx: Transaction, actor: Actor, path: str, rule_id: int) -> RuleReport:
    node = tree.managed_node(tx, actor, path)
    old = [stored for stored in rights.rules_at(tx, node) if stored.id == rule_id]
    if not old:
        raise ConflictError(_("that rule is no longer there"))
    return apply(tx, actor, [], old)


def parse_file(text: str, source: str, home: str) -> RuleFile:
    """Needs no transaction. `load` reports the faults, along with its own."""
    if not text.strip():  # a failed export must not sweep away every DENY
        raise InputError(
            _("%(source)s is empty. To mean no rules, write a comment in it", source=source)
        )
    file = RuleFile(source, {}, {})
    for number, line in enumerate(text.split("\n"), 1):
        try:
            if parsed := parse_line(line, home):
                file.lines[number] = parsed
        except NotationError as error:
            file.faults[number] = str(error)
    return file


def load(
    tx: Transaction, actor: Actor, file: RuleFile, replace_within: str | None = None
) -> RuleReport:
    """Add a file's rules. With `replace_within`, others at or below that path are removed."""
    scope = tree.managed_node(tx, actor, replace_within).path if replace_within else ROOT
    known = nodes.by_paths(tx, {path for path, _rules in file.lines.values()})
    usable_at = cache(partial(agreements.usable_at, tx))
    wanted, faults, source = [], dict(file.faults), file.source
    for number, (path, rules) in file.lines.items():
        try:
            actor.require_manager(path)  # first, so that a refusal does not tell what exists
            if path not in known:
                raise tree.not_found(path)
            if not is_within(path, scope):
                raise InputError(_("%(path)s is outside %(scope)s", path=path, scope=scope))
            if rules[0].declaration:
                usable_at(rules[0].declaration, path)
            wanted += [(known[path], rule) for rule in rules]
        except (NotationError, DamlrError) as error:
            faults[number] = str(error)
    if faults:
        listed = [f"line {number}: {faults[number]}" for number in sorted(faults)]
        raise InputError.listing(
            _("%(source)s was not loaded, and nothing has changed:", source=source), listed
        )
    kept = {(node.path, rule) for node, rule in wanted}
    if replace_within:
        present = rights.rules_within(tx, scope)
        return apply(tx, actor, wanted, [e for e in present if (e.path, e.rule) not in kept])
    report = apply(tx, actor, wanted, [])
    if others := sum(rights.count_rules(tx, top) for top in actor.subtrees) - len(kept):
        report.warnings.append(f"rules that are not in {source} stay in force: {others}")
    return report


def dump(tx: Transaction, actor: Actor, path: str = ROOT) -> Iterator[StoredRule]:
    return rights.rules_within(tx, tree.managed_node(tx, actor, path).path)


def apply(
    tx: Transaction, actor: Actor, new: Sequence[tuple[NodeRow, Rule]], old: Sequence[StoredRule]
) -> RuleReport:
    """Remove and add rules. Every change of rules goes through here. Duplicates are skipped."""
    report = RuleReport()
    changes: dict[str, RuleReport] = defaultdict(RuleReport)
    undoable = set()
    for stored in old:
        actor.require_manager(stored.path)
        if stored.rule.denies and stored.authority_id not in undoable:
            require_may_undo(tx, actor, stored.authority_id, f"the DENY at {stored.path}")
            undoable.add(stored.authority_id)
        changes[stored.path].removed.append(stored.rule.body)
        report.removed.append(format_rule(stored.path, stored.rule))
    rights.remove_rules(tx, old)

    added = _add(tx, actor, new)
    for node, rules in added.items():
        changes[node.path].added += [rule.body for rule in rules]
        report.new_rules += [(node.id, rule) for rule in rules]
        report.added += [format_rule(node.path, rule) for rule in rules]
    entries = ((at, {"added": each.added, "removed": each.removed}) for at, each in changes.items())
    warnings = list(_name_groups(tx, actor, added))
    record_all(tx, actor, "rules-changed", entries)
    report.users = {rule.subject.name for _node, rule in new if rule.subject.kind == "user"}
    report.warnings = list(dict.fromkeys(warnings))
    return report


def _add(
    tx: Transaction, actor: Actor, new: Sequence[tuple[NodeRow, Rule]]
) -> dict[NodeRow, list[Rule]]:
    """Store the rules, and return those that were new."""
    at_node: dict[NodeRow, dict[Rule, None]] = defaultdict(dict)
    for node, rule in new:
        at_node[node][rule] = None
    present = {(each.path, each.rule): each for each in rights.rules_at_all(tx, at_node)}
    authority_at = cache(partial(authority_over, tx, actor))
    is_undoable = cache(partial(may_undo, tx, actor))
    usable_at = cache(partial(agreements.usable_at, tx))
    added: dict[NodeRow, list[Rule]] = defaultdict(list)
    taken_over, rows = [], []
    for node, rules in at_node.items():
        tops = (top for top in actor.subtrees if is_within(node.path, top))
        authority_id = authority_at(next(tops, node.path))
        for rule in rules:
            if rule.declaration:
                usable_at(rule.declaration, node.path)
            if twin := present.get((node.path, rule)):
                # When a higher manager repeats a DENY, it takes on their authority, so that its
                # first maker can no longer lift it.
                is_other = rule.denies and twin.authority_id != authority_id
                if not (is_other and is_undoable(twin.authority_id)):
                    continue
                taken_over.append(twin)
            added[node].append(rule)
            rows.append((node, rule, authority_id))
    rights.remove_rules(tx, taken_over)
    rights.add_rules(tx, rows)
    return added


def _name_groups(tx: Transaction, actor: Actor, added: dict[NodeRow, list[Rule]]) -> Iterator[str]:
    """Makes the groups that are new. One that belongs at or above the node needs no warning."""
    named = [
        (node, rule.subject)
        for node, rules in added.items()
        for rule in rules
        if rule.subject.kind == "group"
    ]
    known = stored_groups.by_keys(tx, {group.key for _node, group in named})
    warned = set()
    for node, group in named:
        if group.key not in known:
            yield from groups.ensure_named(tx, actor, group, node)
            if group.key not in BUILT_IN:
                known |= stored_groups.by_keys(tx, [group.key])
        elif group.key not in warned and not is_within(node.path, known[group.key].path):
            warned.add(group.key)
            yield from groups.ensure_named(tx, actor, group, node)


def _undated(rule: Rule) -> Rule:
    return replace(rule, first_day=None, last_day=None)
