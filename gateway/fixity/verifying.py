"""Checking fixity, and finding dead locations and copies."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field

from gateway.archive import Archive
from gateway.archive.actors import Actor, record
from gateway.base.errors import DamlrError, UnavailableError
from gateway.fixity import checksums
from gateway.partners.calls import PartnerClient
from gateway.partners.store import partners
from gateway.tree import editing as tree
from gateway.tree.store import fixity, nodes
from gateway.tree.store.fixity import Checksum
from gateway.tree.store.nodes import DISTRUSTED, FILE_KINDS, Location, LocationKind, NodeRow
from gateway.urids.store import handle_records
from gateway.urids.store.handle_records import Holder
from handles.syntax import fold

MAX_LISTED = 10_000


@dataclass(frozen=True)
class Fault:
    path: str
    handle: str | None
    location: str
    problem: str  # "changed", "missing" or "unreachable"
    detail: str


@dataclass
class VerifyReport:
    resources: int = 0
    locations: int = 0
    without_location: int = 0  # resources, of which nothing could be checked here
    new_checksums: int = 0
    failed: int = 0
    faults: list[Fault] = field(default_factory=list)


def verify(
    archive: Archive,
    actor: Actor,
    path: str,
    *,
    read: bool = True,
    advance: Callable[[int], object] = lambda count: None,
) -> VerifyReport:
    """Without `read`, files are judged by size and time, and upstreams by whether they answer."""
    actor.require_administrator()
    with archive.read() as tx:
        top = tree.find(tx, path)
    with ExitStack() as stack:
        verifier, batch = _Verifier(archive, stack, read), [top]
        while batch:
            resources = [node for node in batch if node.is_resource]
            verifier.check(resources, advance)
            with archive.read() as tx:
                batch = next(nodes.descendants(tx, top, batch[-1].path), [])
    report = verifier.report
    with archive.write() as tx:
        record(tx, actor, "verified", top.path, locations=report.locations, failed=report.failed)
    return report


class _Verifier:
    def __init__(self, archive: Archive, stack: ExitStack, read: bool) -> None:
        self.report = VerifyReport()
        self._archive, self._stack, self._read = archive, stack, read
        self._timeout = archive.settings.server.upstream_timeout_seconds
        self._clients: dict[str, PartnerClient] = {}
        self._down: dict[str, str] = {}

    def check(self, resources: list[NodeRow], advance: Callable[[int], object]) -> None:
        ids = [node.id for node in resources]
        with self._archive.read() as tx:
            locations, known = nodes.locations_of(tx, ids), fixity.checksums_of(tx, ids)
            versions = fixity.versions_of(tx, ids)
            holders = handle_records.holders_of(tx, [fold(each.handle or "") for each in resources])
        first: dict[NodeRow, Checksum] = {}
        revised: dict[Location, Location] = {}
        for node in resources:
            expected = known.get(node.id)
            for location in locations.get(node.id, ()):
                revised[location], found = self._location(node, node.handle, location, expected)
                if found and not expected:
                    expected = first[node] = found
            for version in versions.get(node.id, ()):
                for location in version.locations:
                    now, _found = self._location(node, version.handle, location, version.checksum)
                    if now != location:
                        with self._archive.write() as tx:
                            fixity.save_version(tx, version._replace(modified_ns=now.modified_ns))
            for holder in holders.get(fold(node.handle or ""), ()):
                self._holder(node, holder)
            self.report.resources += 1
            self.report.without_location += not locations.get(node.id)
            advance(1)
        self._store(first, {old: new for old, new in revised.items() if old != new})

    def _store(self, first: dict[NodeRow, Checksum], revised: dict[Location, Location]) -> None:
        if first or revised:
            with self._archive.write() as tx:
                checksums.store(tx, first)
                for stored in nodes.locations_at(tx, [each.address for each in revised]).values():
                    if stored in revised:
                        nodes.update_location(tx, revised[stored])
            self.report.new_checksums += len(first)

    def _corrected(self, node: NodeRow, location: Location, old: Checksum, new: Checksum) -> bool:
        """Replace a checksum that was taken of an upstream's compressed reply."""
        is_upstream = location.kind == LocationKind.UPSTREAM
        if not is_upstream or not checksums.is_of_compressed_body(location, old, self._timeout):
            return False
        with self._archive.write() as tx:
            if fixity.checksums_of(tx, [node.id]).get(node.id) == old:
                fixity.set_checksums(tx, {node.id: new})
                handle_records.touch(tx, [fold(node.handle)] if node.handle else [])
        return True

    def _location(
        self, node: NodeRow, handle: str | None, location: Location, expected: Checksum | None
    ) -> tuple[Location, Checksum | None]:
        """The location as it should now be stored, and its checksum if that is a good one."""
        self.report.locations += 1
        is_file, found = location.kind in FILE_KINDS, None
        try:
            if self._read:
                present, found = checksums.measure(location, self._timeout)
            elif is_file:
                present = checksums.with_current_stat(location)
            else:
                present = location
                next(checksums.fetch(location.address, self._timeout), None)
        except OSError as error:
            is_gone = location.kind == LocationKind.FILE or isinstance(error, FileNotFoundError)
            problem = "missing" if is_gone else "unreachable"
            detail = error.strerror or str(error)
            self._fault(Fault(node.path, handle, location.address, problem, detail))
            return location, None
        if found and expected:
            if found == expected or self._corrected(node, location, expected, found):
                return present if is_file else present._replace(modified_ns=None), found
            detail = f"its checksum is {found.sha256}, and should be {expected.sha256}"
            location = location._replace(modified_ns=DISTRUSTED)
        elif present == location and location.modified_ns != DISTRUSTED:
            return present, found
        else:
            detail = "it is not as it was when it was added"
        self._fault(Fault(node.path, handle, location.address, "changed", detail))
        return location, None

    def _holder(self, node: NodeRow, holder: Holder) -> None:
        self.report.locations += 1
        name, problem = holder.partner_id, "unreachable"
        detail = self._down.get(name)
        try:
            if detail is None:
                self._client(name).call("HEAD", "/partner/bytes", {"handle": node.handle})
                return
        except UnavailableError as error:
            detail = self._down[name] = str(error)
        except DamlrError as error:
            problem, detail = "missing", str(error)
        self._fault(Fault(node.path, node.handle, holder.url, problem, detail))

    def _client(self, partner_id: str) -> PartnerClient:
        if partner_id not in self._clients:
            with self._archive.read() as tx:
                partner = partners.by_id(tx, partner_id)
            if partner is None:
                raise UnavailableError(f"{partner_id} has just been removed")
            client = PartnerClient(self._archive, partner, self._timeout)
            self._clients[partner_id] = self._stack.enter_context(client)
        return self._clients[partner_id]

    def _fault(self, fault: Fault) -> None:
        self.report.failed += 1
        if len(self.report.faults) < MAX_LISTED:
            self.report.faults.append(fault)
