"""The origin's side of replication: offering a subtree, listing it, and noting who holds it."""

from collections.abc import Callable
from itertools import chain

from gateway.archive import Archive
from gateway.archive.actors import Actor, record
from gateway.base.errors import ConflictError, ForbiddenError, InputError, NotFoundError
from gateway.copies import metadata
from gateway.copies.partnerships import find
from gateway.database import Transaction
from gateway.fixity import checksums
from gateway.partners.messages import Item, Listing, RegisteredCopy, Registration
from gateway.partners.offered import is_offered
from gateway.partners.store import copies, partners
from gateway.partners.store.partners import Partner
from gateway.rights.targets import target_of, targets_of
from gateway.tree import editing as tree
from gateway.tree.store import fixity, nodes
from gateway.tree.store.nodes import Location, NodeRow
from gateway.urids import records
from gateway.urids.records import NamedNode
from gateway.urids.sets_of_rights import is_ours
from gateway.urids.store import handle_records
from gateway.urids.store.handle_records import Holder
from handles import parse_handle
from handles.urls import is_web_url
from policies.paths import is_within, parse_path

MAX_OFFERS = 200  # to one partner
MAX_HOLDERS = 99


def offer(tx: Transaction, actor: Actor, partner_id: str, path: str) -> None:
    """The partner may then take every byte below the path, whatever its level."""
    actor.require_administrator()
    partner, node = find(tx, partner_id), tree.find(tx, path)
    if not tx.settings.prefix:
        raise ConflictError("copies follow handles, and this archive has no prefix")
    if partner.key is None:
        raise ConflictError(f"{partner.id} is a bare Handle server, which cannot keep our rights")
    if copies.partners_of(tx, [node.id]):
        raise ConflictError(f"{node.path} is a copy: only its origin can offer it")
    if len(partners.offered(tx).get(partner.id, ())) >= MAX_OFFERS:
        raise ConflictError(f"a partner has at most {MAX_OFFERS} offers: offer a higher collection")
    partners.add_offer(tx, partner.id, node)
    record(tx, actor, "offered", node.path, partner=partner.id)


def end_offer(tx: Transaction, actor: Actor, partner_id: str, path: str) -> None:
    actor.require_administrator()
    partner, node = find(tx, partner_id), tree.find(tx, path)
    if not partners.remove_offer(tx, partner.id, node):
        raise ConflictError(f"no offer to {partner.id} was made at {node.path}")
    record(tx, actor, "offer-ended", node.path, partner=partner.id)


def compute_checksums(archive: Archive, path: str, advance: Callable[[int], object]) -> None:
    """Compute any missing checksums, since a partner copies no file that lacks one."""
    timeout = archive.settings.server.upstream_timeout_seconds
    with archive.read() as tx:
        batch = [top := tree.find(tx, path)]
    while batch:
        with archive.read() as tx:
            ids = [node.id for node in batch]
            known, locations = fixity.checksums_of(tx, ids), nodes.locations_of(tx, ids)
            following = next(nodes.descendants(tx, top, batch[-1].path), [])
        measured = {}
        for node in batch:
            unread = [] if node.id in known else locations.get(node.id, [])
            if checksum := checksums.first_checksum(unread, timeout):
                measured[node] = checksum
            advance(node.is_resource)
        if measured:
            with archive.write() as tx:
                checksums.store(tx, measured)
        batch = following


def listing(tx: Transaction, partner: Partner, top_name: str, after: str) -> Listing:
    """One page of an offered subtree, parents first. `top_name` is a path or a handle."""
    if top_name.startswith("/"):
        top = nodes.by_path(tx, parse_path(top_name))
    else:
        top = nodes.by_handle(tx, parse_handle(top_name).key)
    if top is None or not is_offered(tx, partner, top):
        offered = ", ".join(partners.offered(tx).get(partner.id, ())) or "nothing"
        raise ForbiddenError(
            f"{top_name[:80]} is not on offer to {partner.id}. The operator of {tx.settings.id} "
            f"can offer it with `damlr partner offer`. On offer now: {offered}"
        )
    below = next(nodes.descendants(tx, top, parse_path(after) if after else ""), [])
    batch = below if after else [top, *below]
    return Listing(
        top=top.path,
        resources=None if after else nodes.count_resources(tx, top.path),
        items=_items(tx, batch),
        next=below[-1].path if below else None,
    )


def locations_for(
    tx: Transaction, partner: Partner, handle: str
) -> tuple[NamedNode, list[Location]]:
    """For a partner that was offered the resource, or is the origin of our copy of it."""
    named = next(iter(records.named_by(tx, [parse_handle(handle).key]).values()), None)
    if named and copies.partners_of(tx, [named.node.id]).get(named.node.id) != partner.id:
        if not (is_ours(tx, handle) and is_offered(tx, partner, named.node)):
            named = None
        elif any(each.withdrawn for each in target_of(tx, named.node).lineage):
            raise ForbiddenError(f"{handle} has been withdrawn")
    if named is None:
        raise NotFoundError(f"there is nothing for {partner.id} under the handle {handle}")
    if named.version:
        return named, named.version.locations
    return named, nodes.locations_of(tx, [named.node.id]).get(named.node.id, [])


def may_still_take(archive: Archive, partner: Partner, handle: str) -> bool:
    """Checked again during a download. Raises the same errors as `locations_for`."""
    with archive.read() as tx:
        locations_for(tx, partner, handle)
        present = partners.by_id(tx, partner.id)
    return present is not None and present.key == partner.key


def register(tx: Transaction, partner: Partner, registration: Registration) -> int:
    """Record the URLs of a partner's copies. Returns how many are new."""
    held = {parse_handle(each.handle).key: each for each in registration.copies}
    named, tops = records.named_by(tx, held), partners.offered(tx).get(partner.id, [])
    known = fixity.checksums_of(tx, [each.node.id for each in named.values()])
    holders = handle_records.holders_of(tx, held)
    for key, each in held.items():
        if key not in named or not is_ours(tx, key) or not _within(named[key].node, tops):
            raise ForbiddenError(f"{each.handle} is not on offer to {partner.id}")
        node, version = named[key]
        checksum = version.checksum if version else known.get(node.id)
        _check_copy(partner, each, node, checksum.sha256 if checksum else None)
        if sum(other.partner_id != partner.id for other in holders.get(key, ())) >= MAX_HOLDERS:
            raise ConflictError(f"{each.handle} lists as many copies as a record can")
    wanted = {Holder(key, partner.id, each.url) for key, each in held.items()}
    new = sorted(wanted - set(chain(*holders.values())))
    if new:
        handle_records.add_holders(tx, new)
        record(tx, Actor(f"partner {partner.id}"), "copies-registered", count=len(new))
    return len(new)


def _check_copy(partner: Partner, held: RegisteredCopy, node: NodeRow, sha256: str | None) -> None:
    if not (held.url.startswith(f"{partner.url}/") and is_web_url(held.url) and held.url.isascii()):
        raise InputError(f"the URL of a copy of {held.handle} must be below {partner.url}/")
    if node.is_resource and (sha256 is None or held.sha256 != sha256):
        raise ConflictError(f"the copy of {held.handle} has the wrong checksum")


def _within(node: NodeRow, tops: list[str]) -> bool:
    return any(is_within(node.path, top) for top in tops)


def _items(tx: Transaction, batch: list[NodeRow]) -> list[Item]:
    ids = [node.id for node in batch]
    targets, known = targets_of(tx, batch), fixity.checksums_of(tx, ids)
    locations, versions = nodes.locations_of(tx, ids), fixity.versions_of(tx, ids)
    described, items = metadata.public_descriptions(tx, ids), []
    for node in batch:
        lineage, checksum = targets[node.path].lineage, known.get(node.id)
        if lineage[0].origin:
            continue
        item = {
            **{name: getattr(node, name) for name in ("path", "kind", "type", "layer")},
            "handle": node.handle if is_ours(tx, node.handle) else None,
            "earlier": [each.handle for each in versions.get(node.id, ())],
            "title": node.title,
            "description": node.description,
            "described": described.get(node.id),
            "hidden": any(each.hidden for each in lineage),
            "withdrawn": any(each.withdrawn for each in lineage),
            "has_bytes": node.id in locations,
            **(checksum._asdict() if checksum else {}),
        }
        items.append(Item.model_validate(item))
    return items
