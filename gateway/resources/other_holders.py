"""When the bytes are not here: relaying them from a partner, or choosing where to send a reader."""

import logging
from collections.abc import Generator, Mapping, Sequence
from datetime import datetime, timedelta
from typing import cast

from gateway.archive import Archive
from gateway.base.errors import DamlrError
from gateway.database import Transaction
from gateway.delivery import upstreams
from gateway.delivery.in_thread import Body
from gateway.delivery.replies import ReplyPlan
from gateway.partners.calls import PartnerClient, is_at
from gateway.partners.store import copies, partners
from gateway.partners.store.partners import Partner
from gateway.tree.store.nodes import NodeRow
from gateway.urids.store import handle_records
from handles.syntax import fold

PROBE_SECONDS = 2
PROBE_LIFETIME = timedelta(seconds=10)

log = logging.getLogger(__name__)


def other_holders(tx: Transaction, node: NodeRow, handle: str) -> list[Partner]:
    """The origin of a copy, or the partners that have registered a copy of our own resource."""
    holders = handle_records.holders_of(tx, [fold(handle)]).get(fold(handle), [])
    names = [*copies.partners_of(tx, [node.id]).values(), *(each.partner_id for each in holders)]
    return [found for name in names if (found := partners.by_id(tx, name)) and found.key]


def relay(
    archive: Archive, holders: Sequence[Partner], name: str, handle: str, asked: Mapping[str, str]
) -> tuple[ReplyPlan, Body] | None:
    """From the first partner that has the bytes. The decision has been made here already."""
    for partner in holders:
        steps = _from_partner(archive, partner, name, handle, asked)
        try:
            return cast(ReplyPlan, next(steps)), cast(Body, steps)
        except (DamlrError, OSError) as error:
            log.error("cannot have %s from %s: %s", handle, partner.id, error)
    return None


class UrlChooser:
    """Chooses among a record's URLs. Only partners are ever asked whether they are up."""

    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._seen: dict[str, tuple[datetime, bool]] = {}

    def first_alive(self, urls: Sequence[str]) -> str:
        """If all seem down, the best of them: the reader may reach what we cannot."""
        if len(urls) > 1:
            with self._archive.read() as tx:
                gateways = partners.gateways(tx).values()
            for url in urls:
                partner = next((each for each in gateways if is_at(each, url)), None)
                if partner is None or self._is_up(partner):
                    return url
        return urls[0]

    def _is_up(self, partner: Partner) -> bool:
        now = self._archive.clock()
        until, is_up = self._seen.get(partner.url, (now, False))
        if now >= until:
            try:
                with PartnerClient(self._archive, partner, PROBE_SECONDS) as client:
                    is_up = bool(client.call("GET", "/partner"))
            except DamlrError:
                is_up = False
            self._seen[partner.url] = (self._archive.clock() + PROBE_LIFETIME, is_up)
        return is_up


def _from_partner(
    archive: Archive, partner: Partner, name: str, handle: str, asked: Mapping[str, str]
) -> Generator[ReplyPlan | bytes, None, None]:
    headers, timeout = (
        upstreams.request_headers(asked),
        archive.settings.server.upstream_timeout_seconds,
    )
    with (
        PartnerClient(archive, partner, timeout) as client,
        client.stream("GET", "/partner/bytes", {"handle": handle}, headers=headers) as answer,
    ):
        yield (plan := upstreams.plan_relay(name, answer.status_code, answer.headers, asked))
        yield from upstreams.RangeCutter(plan).over(answer.iter_raw())
