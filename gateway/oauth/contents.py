"""The resources at and below some paths or handles, each with what a program needs to fetch it."""

import os
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple
from urllib.parse import urlencode

from pydantic import BaseModel, ConfigDict, Field

from gateway.access import listing
from gateway.access.listing import Viewer, VisibleNode
from gateway.base import routes
from gateway.base.errors import InputError
from gateway.base.inputs import row_number
from gateway.base.mediatypes import media_type
from gateway.database import Transaction
from gateway.oauth.batch_decisions import NOT_FOUND, next_url
from gateway.oauth.item_lookup import nodes_named, parse_item
from gateway.partners.store import partners
from gateway.requests import procedures
from gateway.rights import agreements
from gateway.tree.store import fixity, nodes
from gateway.tree.store.nodes import Location, LocationKind
from handles import Handle
from policies import Level, Reason
from policies.decision import ACCESS_AGREEMENT, conduct_of
from policies.paths import lineage, parse_path

MAX_ITEMS = 1000
MAX_PAGE = 1000

ELSEWHERE, MISSING, CHANGED = "elsewhere", "missing", "changed"


class Resource(BaseModel):
    """`item` is the path or handle that led to it. If that led to nothing, `path` is null."""

    model_config = ConfigDict(frozen=True)

    archive: str
    item: str
    item_path: str | None = None
    allowed: bool = False
    reason: str
    path: str | None = None
    handle: str | None = None
    title: str | None = None
    type: str | None = None
    layer: str | None = None
    level: str | None = None
    media_type: str | None = None
    size: int | None = Field(None, ge=0)
    sha256: str | None = None
    url: str | None = None
    next: str | None = None
    conditions: list[str] = []


class Condition(BaseModel):
    version: int
    title: str
    text: str
    sha256: str


class Contents(BaseModel):
    """`conditions` holds the texts that the items name. `next` is the cursor of the next page."""

    items: list[Resource]
    next: str | None = None
    conditions: dict[str, Condition] = {}


class _Found(NamedTuple):
    cursor: str
    item: str
    top: str | None = None
    seen: VisibleNode | None = None


def contents_of(
    tx: Transaction, viewer: Viewer, items: Sequence[str], after: str = "", limit: int = MAX_PAGE
) -> Contents:
    """Nothing is listed twice, and nothing that the viewer may not know of."""
    found = list(islice(_walk(tx, viewer, items, after), limit + 1))
    page = found[:limit]
    ids = [each.seen.node.id for each in page if each.seen]
    locations, checksums = nodes.locations_of(tx, ids), fixity.checksums_of(tx, ids)
    forms = {top: _request_form(tx, top) for top in {each.top for each in page} if top}
    resources = []
    for _cursor, item, top, seen in page:
        if seen is None or top is None:
            resources.append(_unknown(tx, item))
        else:
            held = locations.get(seen.node.id, []), checksums.get(seen.node.id)
            resources.append(_resource_of(tx, (item, top), seen, *held, forms[top]))
    texts = (agreements.find(tx, name) for name in {n for r in resources for n in r.conditions})
    return Contents(
        items=resources,
        next=page[-1].cursor if len(found) > limit else None,
        conditions={each.name: Condition.model_validate(vars(each)) for each in texts},
    )


def _walk(tx: Transaction, viewer: Viewer, items: Sequence[str], after: str) -> Iterator[_Found]:
    number, _colon, last = (after or "0:").partition(":")
    first = row_number(number)
    if first is None or first > MAX_ITEMS:
        raise InputError("after: pass `next` from the page before")
    rows, last = nodes_named(tx, items), last and parse_path(last)
    tops = {seen.node.path: seen for seen in listing.visible(tx, viewer, [[*filter(None, rows)]])}
    firsts = {row.path: index for index, row in reversed(list(enumerate(rows))) if row}
    for index in range(first, len(items)):
        item, row, beyond = items[index], rows[index], f"{index + 1}:"
        if row is None or row.path not in tops:
            yield _Found(beyond, item)
        elif firsts[row.path] != index or not tops.keys().isdisjoint(lineage(row.path)[1:]):
            continue
        elif row.is_resource:
            yield _Found(beyond, item, row.path, tops[row.path])
        else:
            below = nodes.descendants(tx, row, last if index == first else "")
            resources = ([node for node in batch if node.is_resource] for batch in below)
            for seen in listing.visible(tx, viewer, resources):
                yield _Found(f"{index}:{seen.node.path}", item, row.path, seen)


def _unknown(tx: Transaction, item: str) -> Resource:
    handle = parse_item(item)
    partner = partners.by_prefix(tx, handle.prefix) if isinstance(handle, Handle) else None
    if partner and partner.key:
        return Resource(archive=partner.id, item=item, reason=ELSEWHERE, url=partner.url)
    return Resource(archive=tx.settings.id, item=item, reason=NOT_FOUND)


def _resource_of(
    tx: Transaction,
    item: tuple[str, str],
    seen: VisibleNode,
    locations: Sequence[Location],
    checksum: fixity.Checksum | None,
    request_form: str | None,
) -> Resource:
    node, decision = seen.node, seen.decision
    size = checksum.size if checksum else next((each.size for each in locations), None)
    fault = _file_problem(locations, size) if decision.allowed else None
    can_ask = decision.reason is Reason.NO_GRANT and not seen.target.requires
    return Resource(
        archive=tx.settings.id,
        item=item[0],
        item_path=item[1],
        allowed=decision.allowed and not fault,
        reason=fault or decision.reason,
        path=node.path,
        handle=node.handle,
        title=node.label,
        type=node.type,
        layer=node.layer,
        level=seen.level,
        media_type=media_type(node.name),
        size=size if decision.admitted else None,
        sha256=checksum.sha256 if checksum and decision.allowed else None,
        url=tx.settings.link(routes.bytes_of(node.path)),
        next=(can_ask and request_form) or next_url(tx, node, decision),
        conditions=_conditions(seen),
    )


def _file_problem(locations: Sequence[Location], size: int | None) -> str | None:
    """A missing or changed file, as far as can be seen without reading it or asking an upstream."""
    for location in locations:
        if location.kind != LocationKind.FILE:
            return None
        try:
            return None if size in (None, os.lstat(location.address).st_size) else CHANGED
        except OSError:
            continue
    return MISSING


def _conditions(seen: VisibleNode) -> list[str]:
    """The agreements that apply to this reader, whether accepted or not."""
    decision, rule = seen.decision, seen.decision.rule
    if not decision.admitted or decision.reason is Reason.ORIGIN:
        return []
    if decision.allowed and (seen.level is Level.OPEN or (rule and rule.needs_no_sign_in)):
        return []
    declared = [rule.declaration] if rule and rule.declaration else []
    names = [ACCESS_AGREEMENT, conduct_of(seen.target), *declared, *decision.agreements]
    return list(dict.fromkeys(names))


def _request_form(tx: Transaction, path: str) -> str | None:
    if not procedures.takes_requests(tx, path):
        return None
    return tx.settings.link("/me/requests/new?" + urlencode({"path": path}))
