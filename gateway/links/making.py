"""What managers do with links: make, list, revoke and resume them, and forbid them."""

import base64
import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from enum import StrEnum
from functools import cache

from pydantic import Field

from gateway.accounts.sessions_and_tokens import digest_of
from gateway.accounts.store import accounts
from gateway.archive.actors import Actor, record
from gateway.base.errors import ConflictError, ForbiddenError, InputError, NotFoundError
from gateway.base.i18n import _
from gateway.base.inputs import Day, Input, TreePath, limited
from gateway.database import Transaction
from gateway.links import pins
from gateway.rights import links, rule_warnings, second_factor
from gateway.rights.links import Ending
from gateway.rights.store import links as store
from gateway.rights.store.links import LinkRow
from gateway.rights.targets import target_of
from gateway.tree import editing as tree
from policies import Level
from policies.paths import lineage
from policies.tree import level_of

MAX_LABEL = 200
MAX_DAYS = 3660
MAX_AT_NODE = 200


class NewLink(Input):
    path: TreePath
    label: str = Field(description="Whom it is for. Its uses are recorded under this")
    until: Day = Field(description="The last day on which it works (UTC)")
    pin: str | None = Field(None, max_length=100, description="4 to 12 digits")


class State(StrEnum):
    WORKING = "working"
    LOCKED = "locked"  # by wrong PINs; browsers that have opened it go on reading
    PAUSED = "paused"  # by a restore, or because links were forbidden there
    MAKER_BLOCKED = "maker-blocked"  # the maker's account is suspended or has ended
    EXPIRED = "expired"
    REVOKED = "revoked"
    LAPSED = "lapsed"


@dataclass(frozen=True)
class LinkDetails:
    """`made_by` is null for the operator. `openings` counts browsers, not files."""

    id: int
    path: str
    label: str
    until: date
    state: State
    has_pin: bool
    made_by: str | None
    created_at: datetime
    openings: int
    last_opened_at: datetime | None


@dataclass(frozen=True)
class MadeLink:
    """The URL is not stored, and cannot be shown again."""

    url: str
    link: LinkDetails
    warnings: list[str]


def create(tx: Transaction, actor: Actor, new: NewLink) -> MadeLink:
    node = tree.managed_node(tx, actor, new.path)
    label = limited(" ".join(new.label.split()), MAX_LABEL, "label")
    if not label:
        raise InputError("label: " + _("say whom the link is for"))
    if not tx.today <= new.until <= tx.today + timedelta(days=MAX_DAYS):
        raise InputError("until: " + _("choose a day from today to ten years ahead"))
    pin = None if new.pin is None else pins.parse(new.pin)
    _require_permitted(tx, node.path)
    target = target_of(tx, node)
    if target.lineage[0].origin:
        raise ConflictError(
            _("%(path)s is a copy: only its origin can give access to it", path=node.path)
        )
    if sum(row.node_id == node.id for row in store.unended(tx)) >= MAX_AT_NODE:
        raise ConflictError(
            _("%(path)s has %(most)s links: revoke one first", path=node.path, most=MAX_AT_NODE)
        )
    # Letters and digits in one case survive mail programs, and can be typed from paper.
    key = base64.b32encode(secrets.token_bytes(20)).decode().lower()
    link_id = store.add(
        tx,
        node,
        digest=digest_of(key),
        label=label,
        last_day=new.until,
        maker_id=actor.account and actor.account.id,
        pin_digest=pin and pins.digest_of(pin, key),
    )
    details = {"link": link_id, "label": label, "until": new.until, "pin": bool(pin)}
    record(tx, actor, "link-created", node.path, **details)
    [row] = store.by_ids(tx, [link_id])
    warnings = rule_warnings.evadable_through(tx, row)
    if level_of(target, tx.today)[0] is Level.CLOSED or any(n.withdrawn for n in target.lineage):
        warnings.append(f"{node.path} is closed or withdrawn, so the link opens nothing for now")
    return MadeLink(tx.settings.link(f"/link?key={key}"), _described(tx, [row])[0], warnings)


def listing(tx: Transaction, actor: Actor, path: str) -> list[LinkDetails]:
    """The links at and below a node, those that have ended too."""
    return _described(tx, store.made_within(tx, tree.managed_node(tx, actor, path).path))


def around(tx: Transaction, actor: Actor, path: str) -> list[LinkDetails]:
    """The links at, above and below a node that have not ended."""
    node = tree.managed_node(tx, actor, path)
    return _described(tx, links.overlapping(store.unended(tx), [node.path]))


def revoke(tx: Transaction, actor: Actor, link_id: int) -> None:
    row = _managed(tx, actor, link_id)
    if not row.ending:
        store.update(tx, row.id, ending=Ending.REVOKED)
        record(tx, actor, "link-revoked", row.path, link=row.id, label=row.label)


def resume(tx: Transaction, actor: Actor, link_id: int) -> None:
    """Let a link that is paused or locked work again."""
    row = _managed(tx, actor, link_id)
    if (state := _described(tx, [row])[0].state) not in (State.PAUSED, State.LOCKED):
        raise ConflictError(
            _(
                "link %(id)s is neither paused nor locked: its state is %(state)s",
                id=row.id,
                state=state,
            )
        )
    _require_permitted(tx, row.path)
    store.update(tx, row.id, paused=False, wrong_pins=0)
    record(tx, actor, "link-resumed", row.path, link=row.id, label=row.label)


def set_forbidden(tx: Transaction, actor: Actor, path: str, is_forbidden: bool) -> None:
    actor.require_administrator()
    node = tree.find(tx, path)
    if (node.path in store.forbidden_paths(tx)) != is_forbidden:
        store.set_forbidden(tx, node, is_forbidden)
        record(tx, actor, "links-forbidden" if is_forbidden else "links-allowed", node.path)
        links.settle(tx, actor)
    elif not is_forbidden and (top := forbidden_from(tx, node.path)):
        raise ConflictError(_("links are forbidden from %(top)s down: allow them there", top=top))


def forbidden_from(tx: Transaction, path: str) -> str | None:
    """The nearest node on the path at which links are forbidden."""
    forbidden = store.forbidden_paths(tx)
    return next((step for step in lineage(path) if step in forbidden), None)


def _require_permitted(tx: Transaction, path: str) -> None:
    if top := forbidden_from(tx, path):
        raise ForbiddenError(_("an administrator has forbidden links in %(top)s", top=top))
    if top := second_factor.required_from(tx, path):
        raise ConflictError(_("%(top)s needs a second factor, so no link counts there", top=top))


def _managed(tx: Transaction, actor: Actor, link_id: int) -> LinkRow:
    for row in store.by_ids(tx, [link_id]):
        if actor.manages(row.path):
            return row
    raise NotFoundError(_("there is no link %(link_id)s in what you manage", link_id=link_id))


def _described(tx: Transaction, rows: Sequence[LinkRow]) -> list[LinkDetails]:
    working = links.in_force(tx, rows)
    user_id = cache(lambda account_id: accounts.by_id(tx, account_id).user_id)
    return [
        LinkDetails(
            row.id,
            row.path,
            row.label,
            row.last_day,
            _state_of(tx, row, row.id in working),
            row.pin_digest is not None,
            user_id(row.maker_id) if row.maker_id else None,
            row.created_at,
            row.openings,
            row.opened_at,
        )
        for row in rows
    ]


def _state_of(tx: Transaction, row: LinkRow, works: bool) -> State:
    if row.ending:
        return State(row.ending)
    if tx.today > row.last_day:
        return State.EXPIRED
    if not works:
        return State.PAUSED if row.paused else State.MAKER_BLOCKED
    return State.LOCKED if row.wrong_pins >= pins.MAX_WRONG else State.WORKING
