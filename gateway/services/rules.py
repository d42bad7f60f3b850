"""Granting, revoking, and rule files."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

from gateway.errors import ConflictError, DamlrError, InputError
from gateway.services import agreements, groups, roles, tree
from gateway.services.actors import Actor, authority_over, may_undo, record, require_may_undo
from gateway.services.targets import target_of
from gateway.store import Transaction, copies, layers, rights
from gateway.store.nodes import NodeRow
from gateway.store.rights import StoredRule
from policies import Level, NotationError, Rule, format_rule, parse_line
from policies.names import RESOURCE_TYPES
from policies.paths import ROOT, is_within
from policies.principals import GUEST, Principal
from policies.tree import level_of

MAX_FILE_BYTES = 50_000_000


@dataclass
class RuleReport:
    added: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def grant(tx: Transaction, actor: Actor, path: str, new: Sequence[Rule]) -> RuleReport:
    """Add rules or DENYs. Each takes the place of one that differs only in its dates."""
    node = tree.managed_node(tx, actor, path)
    for rule in new:
        if rule.last_day and rule.last_day < tx.today:
            raise InputError(f"until: {rule.last_day} is in the past")
    undated = set(map(_undated, new))
    replaced = [
        stored
        for stored in rights.rules_at(tx, node)
        if _undated(stored.rule) in undated and stored.rule not in new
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
    old, remainders = [], []
    for stored in rights.rules_at(tx, node):
        rule = stored.rule
        if rule.subject not in subjects:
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
            f"nothing was revoked: no such rule for {', '.join(unmatched)} is set at {node.path}. "
            "Their access may come from a group, a level or a rule higher up"
        )
    return apply(tx, actor, remainders, old)


def remove(tx: Transaction, actor: Actor, path: str, rule_id: int) -> RuleReport:
    node = tree.managed_node(tx, actor, path)
    old = [stored for stored in rights.rules_at(tx, node) if stored.id == rule_id]
    if not old:
        raise ConflictError("that rule is no longer there")
    return apply(tx, actor, [], old)


def load(
    tx: Transaction, actor: Actor, text: str, source: str, replace_within: str | None = None
) -> RuleReport:
    """Add a file's rules. With `replace_within`, others at or below that path are removed."""
    scope = tree.managed_node(tx, actor, replace_within).path if replace_within else ROOT
    if not text.strip():  # a failed export must not sweep away every DENY
        raise InputError(f"{source} is empty. To mean no rules, write a comment in it")
    known: dict[str, NodeRow] = {}
    wanted, faults = [], []
    for number, line in enumerate(text.split("\n"), 1):
        try:
            if parsed := parse_line(line, tx.settings.id):
                path, rules = parsed
                known[path] = known.get(path) or tree.managed_node(tx, actor, path)
                if not is_within(path, scope):
                    raise InputError(f"{path} is outside {scope}")
                _check_declaration(tx, known[path], rules[0])
                wanted += [(known[path], rule) for rule in rules]
        except (NotationError, DamlrError) as error:
            faults.append(f"line {number}: {error}")
    if faults:
        raise InputError.listing(f"{source} was not loaded, and nothing has changed:", faults)
    kept = {(node.path, rule) for node, rule in wanted}
    others = [
        stored
        for top in ([scope] if replace_within else actor.subtrees)
        for stored in rights.rules_within(tx, top)
        if (stored.path, stored.rule) not in kept
    ]
    report = apply(tx, actor, wanted, others if replace_within else [])
    if others and not replace_within:
        report.warnings.append(f"rules that are not in {source} stay in force: {len(others)}")
    return report


def dump(tx: Transaction, actor: Actor, path: str = ROOT) -> Iterator[StoredRule]:
    return rights.rules_within(tx, tree.managed_node(tx, actor, path).path)


def apply(
    tx: Transaction, actor: Actor, new: Sequence[tuple[NodeRow, Rule]], old: Sequence[StoredRule]
) -> RuleReport:
    """Every change of rules ends here. A rule that is there already is not added twice."""
    report = RuleReport()
    changes: dict[str, RuleReport] = defaultdict(RuleReport)
    for stored in old:
        actor.require_manager(stored.path)
        if stored.rule.denies:
            require_may_undo(tx, actor, stored.authority_id, f"the DENY at {stored.path}")
        changes[stored.path].removed.append(stored.rule.body)
        report.removed.append(format_rule(stored.path, stored.rule))
    rights.remove_rules(tx, old)

    at_node: dict[NodeRow, list[Rule]] = defaultdict(list)
    for node, rule in dict.fromkeys(new):
        at_node[node].append(rule)
    for node, rules in at_node.items():
        added = _add(tx, actor, node, rules)
        for rule in added:
            report.warnings += _warnings(tx, actor, node, rule)
            changes[node.path].added.append(rule.body)
            report.added.append(format_rule(node.path, rule))
    for path, change in changes.items():
        record(tx, actor, "rules-changed", path, added=change.added, removed=change.removed)
    users = {rule.subject.name for _node, rule in new if rule.subject.kind == "user"}
    report.warnings = [*dict.fromkeys(report.warnings), *roles.unknown_users(tx, users)]
    return report


def _add(tx: Transaction, actor: Actor, node: NodeRow, rules: list[Rule]) -> list[Rule]:
    authority_id = authority_over(tx, actor, node.path)
    present = {stored.rule: stored for stored in rights.rules_at(tx, node)}
    for rule in rules:
        _check_declaration(tx, node, rule)
        twin = present.get(rule)
        # Repeating a DENY from higher up makes it theirs, so that its first maker cannot lift it.
        taken_over = twin and rule.denies and twin.authority_id != authority_id
        if twin and taken_over and may_undo(tx, actor, twin.authority_id):
            rights.remove_rules(tx, [present.pop(rule)])
    added = [rule for rule in rules if rule not in present]
    rights.add_rules(tx, [(node, rule, authority_id) for rule in added])
    return added


def _check_declaration(tx: Transaction, node: NodeRow, rule: Rule) -> None:
    if rule.declaration:
        agreements.usable_at(tx, rule.declaration, node.path)


def _warnings(tx: Transaction, actor: Actor, node: NodeRow, rule: Rule) -> Iterator[str]:
    if rule.subject.kind == "group":
        yield from groups.ensure_named(tx, actor, rule.subject, node)
    if not rule.denies and copies.partners_of(tx, [node.id]):
        yield f"{node.path} is a copy: only its origin can give access to it"
    if rule.layer and not layers.occurs(tx, rule.layer, node.path):
        yield f"no resource at or below {node.path} has the layer {rule.layer}: check the spelling"
    if _is_deny_by_identity(rule) and _readable_unsigned(tx, node, rule.type):
        yield _evadable(node.path, rule)
    if rule.needs_no_sign_in and rule.gives("R"):
        yield from evadable_denials(tx, node, rule.type)


def evadable_denials(tx: Transaction, node: NodeRow, type_: str | None) -> list[str]:
    """Warnings for when a node becomes readable without signing in."""
    found = [
        (above.path, rule) for above in target_of(tx, node).lineage[1:] for rule in above.rules
    ]
    found += [(stored.path, stored.rule) for stored in rights.denials_within(tx, node.path)]
    return [
        _evadable(path, rule)
        for path, rule in found
        if _is_deny_by_identity(rule) and (type_ is None or rule.type in (None, type_))
    ]


def _is_deny_by_identity(rule: Rule) -> bool:
    return rule.denies and rule.subject.kind != "network" and rule.subject.key != GUEST


def _evadable(path: str, rule: Rule) -> str:
    return (
        f"{format_rule(path, rule)} can be evaded by signing out: "
        "some of what it covers is, or is going to be, readable without signing in"
    )


def _readable_unsigned(tx: Transaction, node: NodeRow, type_: str | None) -> bool:
    target = target_of(tx, node)
    rules = [rule for each in target.lineage for rule in each.rules]
    rules += [stored.rule for stored in rights.grants_without_sign_in(tx, node.path)]
    if any(rule.needs_no_sign_in and rule.gives("R") for rule in rules):
        return True
    types = [type_ or target.type] if type_ or target.type else RESOURCE_TYPES
    levels = {level_of(target._replace(type=each), tx.today)[0] for each in types}
    return Level.OPEN in levels or rights.opens_within(tx, node.path)


def _undated(rule: Rule) -> Rule:
    return replace(rule, first_day=None, last_day=None)
