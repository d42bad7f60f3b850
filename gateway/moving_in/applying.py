"""Turning a reviewed proposal into changes of rights, once the archive is as it expects."""

import csv
import io
import tomllib
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from pydantic import Field, ValidationError

from gateway.base.errors import ConflictError, InputError
from gateway.base.inputs import Input, TreePath, faults_of
from gateway.base.textfiles import read_text
from gateway.database import Transaction
from gateway.database.sql import batches
from gateway.managing import changes
from gateway.managing.changes import Change
from gateway.moving_in.writing import FILES, RIGHTS, SETTINGS, SETUP
from gateway.rights import groups
from gateway.rights.store import for_decisions, holds, rights
from gateway.rights.store import groups as stored_groups
from gateway.signin.store import idps
from gateway.tree.store import nodes
from gateway.tree.store.nodes import NodeRow
from idp_bridge.sp.identity import EXTRA_PREFIX
from policies import Level, NotationError, format_rule
from policies.notation import parse_rules
from policies.paths import outermost, parse_path

MAX_RIGHTS_BYTES = 50_000_000
MAX_LIST_BYTES = 500_000_000


class PathRights(Input):
    level: Level
    rules: list[str] = Field(default_factory=list)
    hidden: bool | None = None


class Rights(Input):
    idps: dict[str, str] = Field(default_factory=dict)
    groups: dict[str, list[str]] = Field(default_factory=dict)
    paths: dict[TreePath, PathRights] = Field(min_length=1)


def read_rights(folder: Path) -> Rights:
    file = folder / RIGHTS
    try:
        found = Rights.model_validate(tomllib.loads(read_text(file, MAX_RIGHTS_BYTES)))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{file} is not valid TOML: {error}") from None
    except ValidationError as error:
        raise InputError.listing(f"{file} cannot be used:", faults_of(error)) from None
    paths = {parse_path(path): each for path, each in found.paths.items()}
    if len(paths) < len(found.paths):
        raise InputError(f"{file} has one path in two spellings")
    return found.model_copy(update={"paths": paths})


def plan(tx: Transaction, folder: Path, *, replace: bool) -> tuple[list[Change], list[str]]:
    """The changes, and warnings. A DENY or a closure that the archive has is never lifted."""
    wanted = read_rights(folder)
    known = nodes.by_paths(tx, wanted.paths)
    faults = [*_missing_set_up(tx, wanted)]
    faults += [f"nothing is at {each}: run {SETUP}" for each in wanted.paths if each not in known]
    _refuse(faults)
    judged = set(read_text(folder / FILES, MAX_LIST_BYTES).split("\n"))
    clearing: list[Change] = []
    closed = set()
    for batch in _nodes_within(tx, [known[each] for each in outermost(known)]):
        for node in batch:
            if node.is_resource and node.path not in judged:
                faults.append(f"{node.path} was not there when the proposal was made")
        for node in _having_rights(tx, batch):
            levels = rights.levels_at(tx, node)
            kept = {type_ for type_, each in levels.items() if each.setting.closes(tx.today)}
            closed |= {node.path} if None in kept else set()
            old: list[Change] = [
                changes.ClearLevel(path=node.path, type=type_) for type_ in levels.keys() - kept
            ]
            grants = (each for each in rights.rules_at(tx, node) if not each.rule.denies)
            old += [changes.RemoveRule(path=node.path, rule=each.id) for each in grants]
            if not node.inherits:
                old.append(changes.ConfigureNode(path=node.path, inherits=True))
            if old and not replace:
                faults.append(f"{node.path} has rights already: give --replace to drop them")
            clearing += old
    if not replace:
        taken = stored_groups.by_keys(tx, [groups.named(tx, each).key for each in wanted.groups])
        faults += [f"the group {each.name} exists: give --replace" for each in taken.values()]
    _refuse(faults)
    others = [
        each.federation_id for each in idps.sources(tx) if each.federation_id not in wanted.idps
    ]
    warnings = [f"the level registered also admits the users of {each}" for each in others]
    warnings += [f"{each} stays closed" for each in sorted(closed)]
    released, still_held = _held_files(tx, outermost(known))
    if still_held:
        warnings.append(f"still held for other reasons: {still_held:,}. See `damlr held list`")
    return [
        *clearing,
        # Before the levels, which would warn of these holds. All of it is one transaction.
        *(changes.Release(paths=list(each)) for each in batches(released, 1000)),
        *_changes(wanted, closed, tx.settings.id, folder / RIGHTS),
    ], warnings


def _held_files(tx: Transaction, tops: list[str]) -> tuple[list[str], int]:
    """The files that an import held only because of .htaccess, and how many others are held."""
    is_settled: dict[str, bool] = {}
    for some in batches(tops, 100):
        for each in holds.within_any(tx, some):
            is_ours = each.hold.cause == "package" and each.hold.reason.endswith("(.htaccess)")
            is_ours = is_ours and each.kind == nodes.RESOURCE
            is_settled[each.path] = is_settled.get(each.path, True) and is_ours
    settled = [path for path, is_ours in is_settled.items() if is_ours]
    return settled, len(is_settled) - len(settled)


def _refuse(faults: list[str]) -> None:
    if faults:
        raise ConflictError(str(InputError.listing("Nothing has changed:", faults, 20)))


def _missing_set_up(tx: Transaction, wanted: Rights) -> Iterator[str]:
    """Under other IDs, or without the attributes, a DENY would match nobody."""
    for federation_id, location in wanted.idps.items():
        source = idps.source(tx, federation_id)
        if source is None or source.location != location or source.scope:
            yield f"{federation_id} must stand for {location}, without --scope: run {SETUP}"
        elif source.kind != idps.Kind.MDQ and not idps.usable(tx, federation_id):
            yield f"the IdPs of {federation_id} are trusted under another ID, or have expired"
    start = f"A:{EXTRA_PREFIX}"
    members = chain.from_iterable(wanted.groups.values())
    names = {
        each.removeprefix(start).partition("=")[0] for each in members if each.startswith(start)
    }
    for name in sorted(names - tx.settings.saml.extra_attributes.keys()):
        yield f"saml.extra_attributes lacks {name}: add {SETTINGS} to damlr.toml"


def _nodes_within(tx: Transaction, tops: list[NodeRow]) -> Iterator[list[NodeRow]]:
    for top in tops:
        yield [top]
        yield from nodes.descendants(tx, top)


def _having_rights(tx: Transaction, batch: list[NodeRow]) -> Iterator[NodeRow]:
    found = for_decisions.policy_nodes(tx, batch, with_holds=False)
    for node in batch:
        if found[node.path].levels or found[node.path].grants or not node.inherits:
            yield node


def _changes(wanted: Rights, closed: set[str], home: str, file: Path) -> Iterator[Change]:
    for name, members in wanted.groups.items():
        table = io.StringIO()
        csv.writer(table).writerows([each] for each in ["userID", *members])
        source = f"The group {name}"
        yield changes.ImportMembers(group=name, text=table.getvalue(), source=source, replace=True)
    lines: list[str] = []
    for path, each in wanted.paths.items():
        yield changes.ConfigureNode(path=path, inherits=False, hidden=each.hidden)
        if path not in closed:
            yield changes.SetLevel(path=path, level=each.level)
        try:
            lines += [format_rule(path, r) for text in each.rules for r in parse_rules(text, home)]
        except NotationError as error:
            raise InputError(f"{file}, in the rules of {path}: {error}") from None
    if lines:
        yield changes.LoadRules(text="\n".join(lines), source=RIGHTS)
