"""Following partners: the rights on our copies, and the records that we mirror."""

import logging
import secrets
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from typing import TypeVar

from gateway.archive import Archive
from gateway.base.errors import DamlrError
from gateway.copies.federation_ids import Fingerprints, conflicting_ids
from gateway.copies.handle_server_lists import follow_lists
from gateway.database import Transaction, state
from gateway.database.sql import batches
from gateway.database.transaction import Changed
from gateway.partners import messages
from gateway.partners.calls import PartnerClient, PartnerRefusedError, as_partner_errors, key_of
from gateway.partners.messages import RECORDS_PAGE, RIGHTS_PAGE, Page, RecordsPage, RightsPage
from gateway.partners.store import copies, partners
from gateway.partners.store.partners import LONG_AGO, Partner
from gateway.urids.store import handle_records
from handles.records import SECRET, Record, parse_values
from handles.statements import Statement, verify_statement
from handles.syntax import fold

PAGE_SECONDS = 10
ROUND_SECONDS = 10
ROWS_AT_ONCE = 500  # in one write

log = logging.getLogger(__name__)
P = TypeVar("P", bound=Page)


def follow_rights_of_all(archive: Archive) -> None:
    with archive.read() as tx:
        held = copies.counts(tx)
        origins = [each for each in partners.everyone(tx) if each.id in held]
    _for_each(archive, origins, follow_rights, "rights_problem")


def follow_records_of_all(archive: Archive) -> None:
    with archive.read() as tx:
        mirrored = [each for each in partners.everyone(tx) if each.mirrored]
    _for_each(archive, mirrored, follow_records, "mirror_problem")


def compare_federation_ids(archive: Archive) -> None:
    """Ask the partners of whom we hold no copies. The others send their IDs with their rights."""
    with archive.read() as tx:
        held = copies.counts(tx)
        others = [each for each in partners.gateways(tx).values() if each.id not in held]
    _for_each(archive, others, _ask_federation_ids, "rights_problem")


def follow_rights(archive: Archive, partner: Partner, seconds: float = float("inf")) -> None:
    """Fetch one origin's latest rights. Nothing is stored unless it can be verified."""
    with archive.read() as tx:
        outdated = partner.differing != conflicting_ids(tx, partner.meanings)
    if outdated:  # our own sources changed, which counts even while the origin is down
        with archive.write() as tx:
            save_federation_ids(tx, partner, partner.meanings)
    if partners.is_in_future(tx, partner.in_step_at):  # a time in the future cannot be trusted
        with archive.write() as tx:
            partners.mark_in_step(tx, partner, LONG_AGO)
    if partner.key is None:
        with as_partner_errors(partner):
            follow_lists(archive, partner, seconds)
        return
    deadline = time.monotonic() + seconds
    with as_partner_errors(partner), PartnerClient(archive, partner, PAGE_SECONDS) as client:
        try:
            while _take_rights_page(archive, client) and time.monotonic() < deadline:
                pass
        finally:
            _pass_on_hiding_if_due(archive, partner)


def pass_on_hiding(archive: Archive, partner: Partner) -> None:
    with archive.read() as tx:
        due = copies.hiding_to_pass_on(tx, partner.id)
    for batch in batches(due, ROWS_AT_ONCE):
        with archive.write() as tx:
            copies.pass_on_hiding(tx, partner.id, batch)


def follow_records(archive: Archive, partner: Partner, seconds: float = float("inf")) -> None:
    deadline = time.monotonic() + seconds
    with as_partner_errors(partner), PartnerClient(archive, partner) as client:
        while _take_records_page(archive, client) and time.monotonic() < deadline:
            pass


def save_federation_ids(tx: Transaction, partner: Partner, theirs: Fingerprints) -> None:
    differing = conflicting_ids(tx, theirs)
    if (theirs, differing) != (partner.meanings, partner.differing):
        partners.update(tx, partner.id, meanings=theirs, differing=differing)
        tx.changed(Changed.ORIGIN)


def _hiding_state_key(partner: Partner) -> str:
    return f"copies.hiding.{partner.id}"


def _pass_on_hiding_if_due(archive: Archive, partner: Partner) -> None:
    """The to-do mark is stored, so it survives a crash. It stays if another page has arrived."""
    with archive.read() as tx:
        mark = state.get(tx, _hiding_state_key(partner))
    if mark:
        pass_on_hiding(archive, partner)
        with archive.write() as tx:
            if state.get(tx, _hiding_state_key(partner)) == mark:
                state.discard(tx, _hiding_state_key(partner))


def _ask_federation_ids(archive: Archive, partner: Partner, seconds: float) -> None:
    with as_partner_errors(partner), PartnerClient(archive, partner, seconds) as client:
        answer = messages.parse(
            messages.ArchiveDescription, client.call("GET", "/partner"), "the answer"
        )
    if answer.key != partner.key:
        raise PartnerRefusedError("its key has changed: check, then `damlr partner add --replace`")
    if answer.federation_ids != partner.meanings:
        with archive.write() as tx:
            save_federation_ids(tx, partner, answer.federation_ids)


def _take_rights_page(archive: Archive, client: PartnerClient) -> bool:
    """True if there is more."""
    partner, asked_at = _current(archive, client), archive.clock()
    cursors = {"statements": partner.statement_cursor, "pointers": partner.pointer_cursor}
    page = _page(client, "/partner/rights", cursors, RIGHTS_PAGE, RightsPage)
    key, prefix = key_of(partner), partner.prefix or ""
    statements = [verify_statement(each, key, prefix, archive.clock()) for each in page.statements]
    _require_theirs(partner, [*page.pointers, *filter(None, page.pointers.values())])
    with archive.write() as tx:
        stored = partners.by_id(tx, partner.id)
        if stored is None or _position(stored) != _position(partner):
            return stored is not None  # another process has just stored this page
        if page.afresh:
            copies.drop_statements(tx, partner.id)
        _refuse_replays(tx, partner, statements)
        copies.save_statements(tx, partner.id, statements)
        copies.save_pointers(tx, partner.id, page.pointers)
        save_federation_ids(tx, stored, page.federation_ids)
        partners.update(
            tx,
            partner.id,
            statement_cursor=page.statement_cursor,
            pointer_cursor=page.pointer_cursor,
        )
        if statements or page.pointers:
            state.store(tx, _hiding_state_key(partner), page.nonce)
            tx.changed(Changed.ORIGIN)
        if not page.more:
            partners.mark_in_step(tx, stored, asked_at - timedelta(seconds=page.lag_seconds))
            if page.pointers:
                copies.drop_unused(tx, partner.id)
    return page.more


def _take_records_page(archive: Archive, client: PartnerClient) -> bool:
    partner = _current(archive, client)
    query = {"after": partner.record_cursor}
    page = _page(client, "/partner/records", query, RECORDS_PAGE, RecordsPage)
    _require_theirs(partner, list(page.records))
    found = [
        Record(key, tuple(value for value in parse_values(values) if not value.is_a(SECRET)))
        for key, values in page.records.items()
        if values is not None
    ]
    if not page.records and page.cursor == partner.record_cursor:
        return False
    with archive.write() as tx:
        stored = partners.by_id(tx, partner.id)
        if stored is None or not stored.mirrored:
            return False
        if (stored.key, stored.record_cursor) == (partner.key, partner.record_cursor):
            handle_records.delete(tx, page.records)
            handle_records.save_mirrored(tx, partner.id, found)
            partners.update(tx, partner.id, record_cursor=page.cursor)
    return page.more


def _page(client: PartnerClient, route: str, query: dict[str, int], kind: str, model: type[P]) -> P:
    nonce = secrets.token_urlsafe(16)
    signed = client.call("GET", route, {**query, "nonce": nonce}).decode("ascii", "replace")
    claims = key_of(client.partner).verify(kind, signed)
    page = messages.parse(model, claims, "the feed")
    if page.nonce != nonce:
        raise PartnerRefusedError(f"{client.partner.id} sent a replay of an earlier answer")
    return page


def _current(archive: Archive, client: PartnerClient) -> Partner:
    with archive.read() as tx:
        partner = partners.by_id(tx, client.partner.id)
    if partner is None or partner.key != client.partner.key:
        raise PartnerRefusedError(f"{client.partner.id} has just been removed or replaced")
    return partner


def _position(partner: Partner) -> tuple[object, ...]:
    return partner.key, partner.statement_cursor, partner.pointer_cursor


def _require_theirs(partner: Partner, keys: list[str]) -> None:
    start = f"{fold(partner.prefix or '')}/"
    for key in keys:
        if not (partner.prefix and key.startswith(start) and key.isprintable()):
            raise PartnerRefusedError(f"{partner.id} cannot speak for {key[:80]!r}")


def _refuse_replays(tx: Transaction, partner: Partner, statements: list[Statement]) -> None:
    held = copies.held_sequences(tx, partner.id, [fold(each.set_handle) for each in statements])
    for each in statements:
        if each.sequence <= held.get(fold(each.set_handle), -1):
            raise PartnerRefusedError(
                f"the statement on {each.set_handle} is no newer than the one that we hold"
            )
        held[fold(each.set_handle)] = each.sequence


def _for_each(
    archive: Archive,
    chosen: list[Partner],
    work: Callable[[Archive, Partner, float], None],
    column: str,
) -> None:
    """Runs in parallel, so that a partner that is down does not delay the others' revocations."""

    def attempt(partner: Partner) -> None:
        problem = None
        try:
            work(archive, partner, ROUND_SECONDS)
        except DamlrError as error:
            problem = str(error)
        if problem != getattr(partner, column):
            log.warning("partner %s: %s", partner.id, problem or "in touch again")
            with archive.write() as tx:
                partners.update(tx, partner.id, **{column: problem})

    with ThreadPoolExecutor(32) as pool:
        list(pool.map(attempt, chosen))
