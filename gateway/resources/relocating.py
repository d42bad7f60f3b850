"""Telling the archive that bytes are now somewhere else. Handles, paths and rights stay."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple
from urllib.parse import quote, unquote

from gateway.archive import Archive
from gateway.archive.actors import Actor, record
from gateway.base.errors import ConflictError, InputError, NotFoundError
from gateway.database import Transaction
from gateway.fixity import checksums
from gateway.holds.guard import Case, Guard
from gateway.holds.renamed_files import doubts_about_files
from gateway.resources.adding import parse_location
from gateway.tree.store import fixity, nodes
from gateway.tree.store.fixity import Checksum, Version
from gateway.tree.store.nodes import Location, LocationKind, NodeRow
from gateway.urids import records
from handles import HandleError, parse_handle
from policies import NotationError
from policies.paths import parse_path


@dataclass(frozen=True)
class MoveReport:
    moved: int
    compared: int  # of those, the ones whose bytes were read and found the same
    warnings: Sequence[str] = ()


class _Move(NamedTuple):
    node_id: int
    old: Location | None
    new: str
    version: Version | None = None


def move(
    archive: Archive,
    actor: Actor,
    source: str,
    destination: str,
    *,
    read: bool = True,
    dry_run: bool = False,
    advance: Callable[[int], object] = lambda count: None,
) -> MoveReport:
    """All or nothing. `source` is a location or the start of several, a path, or a handle."""
    actor.require_administrator()
    with archive.read() as tx:
        moves = _planned(tx, source, destination)
        known = fixity.checksums_of(tx, {each.node_id for each in moves})
    checked, faults, unsure = [], [], []
    for each in moves:
        expected = each.version.checksum if each.version else known.get(each.node_id)
        try:
            location, was_compared = _checked(archive, each, expected, read)
            checked.append((each, location))
            unsure += [location] * (not was_compared)
        except InputError as error:
            faults.append(str(error))
        except OSError as error:
            faults.append(f"{each.new} cannot be read: {error}")
        advance(1)
    if faults:
        raise InputError.listing("Nothing was moved:", faults)
    guard = Guard()
    doubts = doubts_about_files(archive, guard, unsure)
    with archive.write(dry_run=dry_run) as tx:
        if _planned(tx, source, destination) != moves:
            raise ConflictError("these locations changed while they were checked: try again")
        for each, location in checked:
            _apply(tx, each, location)
        record(tx, actor, "locations-moved", source=source, to=destination, count=len(moves))
        rows = nodes.by_ids(tx, {each.node_id for each in unsure if each.address in doubts})
        cases = [Case(rows[e.node_id], d) for e in unsure for d in doubts.get(e.address, ())]
        warnings = guard.hold(tx, actor, cases)
    return MoveReport(len(moves), len(moves) - len(unsure), warnings)


def _planned(tx: Transaction, source: str, destination: str) -> list[_Move]:
    moves = list(_by_location(tx, source, destination)) if source else []
    if not moves:
        with suppress(NotationError):
            if node := nodes.by_path(tx, parse_path(source)):
                moves = list(_by_node(tx, node, destination))
    if not moves:
        with suppress(HandleError):
            for node, version in records.named_by(tx, [parse_handle(source).key]).values():
                old = next(iter(version.locations), None) if version else None
                as_version = [_Move(node.id, old, destination, version)]
                moves = as_version if version else list(_by_node(tx, node, destination))
    if not moves:
        raise NotFoundError(f"{source} is no location, and no path or handle with one")
    return moves


def _by_location(tx: Transaction, source: str, destination: str) -> Iterator[_Move]:
    stem = (source if "://" in source else os.path.realpath(source)).rstrip("/")
    earlier = [(each.locations[0], each) for each in fixity.versions_with_files(tx)]
    present = ((each, None) for each in fixity.locations_starting(tx, stem))
    for old, version in chain(present, earlier):
        if old.address == stem or old.address.startswith(f"{stem}/"):
            rest = old.address.removeprefix(stem)
            if _is_url(stem):
                yield _Move(old.node_id, old, _joined(destination, unquote(rest), rest), version)
            else:
                yield _Move(old.node_id, old, _joined(destination, rest, quote(rest)), version)


def _by_node(tx: Transaction, top: NodeRow, destination: str) -> Iterator[_Move]:
    """Each resource's first location is the one that moves."""
    for batch in [[top]] if top.is_resource else nodes.descendants(tx, top):
        locations = nodes.locations_of(tx, [node.id for node in batch])
        for node in batch:
            rest = node.path.removeprefix(top.path.rstrip("/"))
            if node.id in locations:
                yield _Move(node.id, locations[node.id][0], _joined(destination, rest, quote(rest)))


def _joined(destination: str, plain: str, quoted: str) -> str:
    if not plain:
        return destination
    return destination.rstrip("/") + (quoted if _is_url(destination) else plain)


def _is_url(address: str) -> bool:
    """An S3 address is not percent-encoded."""
    return "://" in address and not address.startswith(nodes.S3_SCHEME)


def _checked(
    archive: Archive, each: _Move, expected: Checksum | None, read: bool
) -> tuple[Location, bool]:
    timeout = archive.settings.server.upstream_timeout_seconds
    new = parse_location(archive, each.new)._replace(node_id=each.node_id)
    if each.version and (new.kind == LocationKind.UPSTREAM or expected is None):
        raise InputError(f"{each.version.handle}: an earlier version needs a file and a checksum")
    size = expected.size if expected else each.old.size if each.old else None
    if None not in (size, new.size) and size != new.size:
        raise InputError(f"{each.new} has {new.size:,} bytes, and should have {size:,}")
    if not read:
        return new, False
    expected = expected or checksums.first_checksum([each.old] if each.old else [], timeout)
    new, found = checksums.measure(new, timeout)
    if found.size != (found.size if size is None else size) or found != (expected or found):
        raise InputError(f"{each.new} has the wrong checksum: these are other bytes")
    return new, expected is not None


def _apply(tx: Transaction, each: _Move, new: Location) -> None:
    holder = nodes.locations_at(tx, [new.address]).get(new.address)
    if holder and holder != each.old:
        raise ConflictError(f"{new.address} belongs to {nodes.by_id(tx, holder.node_id).path}")
    if each.version:
        kept = each.version._replace(file=new.address, modified_ns=new.modified_ns)
        fixity.save_version(tx, kept)
    elif each.old:
        fixity.relocate(tx, each.old.address, new)
