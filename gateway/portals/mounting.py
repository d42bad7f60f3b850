"""Putting a portal under a path."""

from urllib.parse import urlsplit

from gateway.archive.actors import Actor, record
from gateway.base.errors import InputError, NotFoundError
from gateway.database import Transaction
from gateway.holds import moving, portal_pages
from gateway.portals.identity import ATTRIBUTES
from gateway.resources.adding import parse_upstream
from gateway.tree import editing as tree
from gateway.tree.store import mounts
from gateway.tree.store.mounts import Mount

MAX_MOUNTS = 200


def mount(tx: Transaction, actor: Actor, wanted: Mount) -> Mount:
    """Make the collection if it is missing. A second mount at one path replaces the first."""
    actor.require_administrator()
    url = wanted.url and parse_upstream(wanted.url).rstrip("/")
    if url is not None and (not url or "?" in url):
        raise InputError("give the portal's address without a query")
    if url and urlsplit(url).netloc.lower() == urlsplit(tx.settings.url).netloc:
        raise InputError(
            "that is this archive's own address: give the one at which the portal listens"
        )
    if unknown := set(wanted.attributes) - set(ATTRIBUTES):
        raise InputError(f"there is no attribute {min(unknown)!r}: use {', '.join(ATTRIBUTES)}")
    node = tree.ensure_collection(tx, wanted.path)
    if len({each.path for each in mounts.deepest_first(tx)} | {node.path}) > MAX_MOUNTS:
        raise InputError(f"an archive has at most {MAX_MOUNTS} mounts")
    made = wanted._replace(
        path=node.path, url=url, attributes=tuple(dict.fromkeys(wanted.attributes))
    )
    mounts.save(tx, node, made)
    details = {"url": url, "post_reads": made.post_reads, "attributes": made.attributes}
    details |= {"websocket_reads": made.websocket_reads}
    details |= {"pass_authorization": made.pass_authorization}
    record(tx, actor, "mounted", node.path, **details)
    return made


def mount_guarded(tx: Transaction, actor: Actor, wanted: Mount) -> tuple[Mount, list[str]]:
    """`mount`, holding it if it would open pages that are shut at another path. With warnings."""
    before = {(each.path, each.url) for each in mounts.deepest_first(tx)}
    made = mount(tx, actor, wanted)
    node = tree.find(tx, made.path)
    warnings = moving.take_over(tx, actor, node)
    if made.url and (made.path, made.url) not in before:
        warnings += portal_pages.check(tx, actor, node, made.url)
    return made, warnings


def unmount(tx: Transaction, actor: Actor, path: str) -> None:
    """The collection and its rules stay."""
    actor.require_administrator()
    node = tree.find(tx, path)
    if not mounts.remove(tx, node):
        raise NotFoundError(f"nothing is mounted at {node.path}")
    record(tx, actor, "unmounted", node.path)


def listed(tx: Transaction, actor: Actor) -> list[Mount]:
    actor.require_administrator()
    return list(reversed(mounts.deepest_first(tx)))
