"""A copy of one resource from a partner that runs only a Handle server, with plain lists."""

import hashlib
from pathlib import Path

from gateway.archive import Archive
from gateway.archive.actors import Actor, record
from gateway.base.errors import ConflictError, InputError, NotFoundError
from gateway.base.mediatypes import resource_type
from gateway.copies import downloads, follower
from gateway.copies.partnerships import list_credentials
from gateway.copies.replication import ReplicationReport, place
from gateway.database import Transaction
from gateway.delivery import reading
from gateway.partners.calls import PartnerRefusedError, as_partner_errors
from gateway.partners.messages import Item
from gateway.partners.store import copies
from gateway.partners.store.partners import Partner
from gateway.tree.store import fixity, nodes
from handles import Handle, parse_handle
from handles.client import HandleClient
from handles.embedded import READERS, checksum_of, parse_readers
from handles.syntax import fold
from policies.paths import name_of, parse_path

# Each record is read again at every poll, and a revocation must arrive within a minute.
MAX_COPIES = 500


def adopt(
    archive: Archive,
    actor: Actor,
    partner: Partner,
    source: str,
    at: str,
    given: Path,
    *,
    dry_run: bool = False,
) -> ReplicationReport:
    """The operator supplies the file, as `given`. The record gives its checksum and readers."""
    actor.require_administrator()
    handle, at = parse_handle(source), parse_path(at)
    algorithm, digest = _published_checksum(archive, partner, handle)
    with archive.read() as tx:
        _require_room(tx, partner, handle, at)
    with downloads.replication_lock(archive, partner.id):
        file = downloads.file_for(archive, partner.id, handle)
        part = downloads.partial_file(file)
        try:
            chunks = reading.chunks_of(str(given.resolve()))
            downloads.write(part, chunks, 0, given.stat().st_size, lambda count: None)
            with part.open("rb") as stream:
                if hashlib.file_digest(stream, algorithm).hexdigest() != digest:
                    raise downloads.WrongChecksumError(
                        f"{given} has the wrong checksum for {handle}"
                    )
            checksum = reading.checksum_of(reading.chunks_of(str(part)))
            if dry_run:
                return ReplicationReport(at, copied=1, bytes=checksum.size)
            location = downloads.kept(archive, downloads.finish(part, file))
        finally:
            part.unlink(missing_ok=True)
        with archive.write() as tx:
            _require_room(tx, partner, handle, at)
            item = Item(path=at, kind="resource", handle=None, type=resource_type(name_of(at)))
            node = place(tx, partner, item, handle, at)
            nodes.add_locations(tx, [location._replace(node_id=node.id)])
            fixity.set_checksums(tx, {node.id: checksum})
            record(tx, actor, "replicated", at, partner=partner.id, copied=1)
    follower.follow_rights(archive, partner)
    return ReplicationReport(at, copied=1, bytes=checksum.size)


def _published_checksum(archive: Archive, partner: Partner, handle: Handle) -> tuple[str, str]:
    if fold(handle.prefix) != fold(partner.prefix or ""):
        raise InputError(f"{handle} is not under {partner.prefix}, the prefix of {partner.id}")
    timeout = archive.settings.handles.timeout_seconds
    with HandleClient(list_credentials(partner), timeout) as client, as_partner_errors(partner):
        found = client.get(handle)
        checksum = checksum_of(found) if found else None
        readers = found.text(READERS) if found else None
        parse_readers(readers or "")
    if found is None:
        raise NotFoundError(f"{partner.id} has no handle {handle}")
    if checksum is None or readers is None:
        raise PartnerRefusedError(f"the record of {handle} needs a CHECKSUM and a {READERS} value")
    return checksum


def _require_room(tx: Transaction, partner: Partner, handle: Handle, at: str) -> None:
    if taken := nodes.by_handle(tx, handle.key) or nodes.by_path(tx, at):
        raise ConflictError(f"{taken.path} has that handle or path already")
    if copies.counts(tx).get(partner.id, 0) >= MAX_COPIES:
        raise ConflictError(f"at most {MAX_COPIES} copies can follow one partner's plain lists")
