"""The signed pages by which partners follow our rights and our records."""

from datetime import timedelta
from itertools import islice

from gateway.archive import Archive
from gateway.base.errors import ForbiddenError, UnavailableError
from gateway.copies.federation_ids import id_fingerprints
from gateway.database import Transaction
from gateway.partners.calls import signing_key
from gateway.partners.messages import RECORDS_PAGE, RIGHTS_PAGE, RecordsPage, RightsPage
from gateway.partners.store.partners import LONG_AGO, Partner
from gateway.urids import eras, publisher, records
from gateway.urids.eras import Era, Position
from gateway.urids.sets_of_rights import set_handle
from gateway.urids.store import handle_records, rights_sets
from handles.records import values_to_json
from handles.statements import Statement, sign_statement
from handles.syntax import fold

STATEMENT_BYTES = 4_000_000
STATEMENTS = 2000
POINTERS = 2500
RECORDS = 1000
RECORD_CHARACTERS = 8_000_000
ROLLBACK_PAUSE = timedelta(hours=1)

_CANCELLING_SEQUENCE = 2**62  # above the sequence number of any other statement


def rights_page(
    archive: Archive, partner: Partner, nonce: str, statement_cursor: int, pointer_cursor: int
) -> str:
    """Statements have a cursor of their own, so a revocation never queues behind pointers."""
    with archive.read() as tx:
        era, position = eras.current(tx), eras.position_of(tx, statement_cursor, pointer_cursor)
        page = RightsPage(
            nonce=nonce,
            more=True,
            statements=[],
            pointers={},
            statement_cursor=0,
            pointer_cursor=0,
            lag_seconds=publisher.lag_seconds(tx),
            federation_ids=id_fingerprints(tx),
        )
        if position.era != era.number:
            position = _cancel_old_era(archive, tx, page, position)
            if not position.sets:
                position, page.afresh = Position(era.number), True
        is_rolled_back = position.is_beyond(era)
        if position.era == era.number and not is_rolled_back:
            position = _add_changes(tx, page, partner, era, position)
    if is_rolled_back:
        _recover_from_rollback(archive, partner)
    page.statement_cursor, page.pointer_cursor = position.cursors()
    return signing_key(archive).sign(RIGHTS_PAGE, page.model_dump())


def records_page(archive: Archive, partner: Partner, nonce: str, cursor: int) -> str:
    if not partner.may_mirror:
        raise ForbiddenError(
            f"{archive.settings.id} has not run `damlr partner set {partner.id} --may-mirror`"
        )
    with archive.read() as tx:
        if cursor > handle_records.last_sequence(tx):  # it dates from before a restore
            cursor = 0
        changed = handle_records.changed_after(tx, cursor, RECORDS)
        found = records.public_records(tx, changed)
    page, size = (
        RecordsPage(nonce=nonce, more=len(changed) == RECORDS, records={}, cursor=cursor),
        0,
    )
    for key, page.cursor in changed.items():
        page.records[key] = values_to_json(found[key].values) if key in found else None
        size += len(ascii(page.records[key]))
        if size > RECORD_CHARACTERS:
            page.more = True
            break
    return signing_key(archive).sign(RECORDS_PAGE, page.model_dump())


def _cancel_old_era(archive: Archive, tx: Transaction, page: RightsPage, old: Position) -> Position:
    """Cancel a page of an earlier era's statements, by sending ones that close and hide all."""
    left, key = max(old.sets - STATEMENTS, 0), signing_key(archive)
    sequence = _CANCELLING_SEQUENCE + int(tx.now.timestamp())
    for name in eras.names_in(tx, old.era, range(left + 1, old.sets + 1)):
        handle = set_handle(tx.settings.prefix, name)
        cancelled = Statement(handle, sequence, LONG_AGO, LONG_AGO, "closed", hidden=True)
        page.statements.append(sign_statement(cancelled, key))
    return Position(old.era, left)


def _add_changes(
    tx: Transaction, page: RightsPage, partner: Partner, era: Era, position: Position
) -> Position:
    last, size = era.began_after + position.statements, 0
    unread = rights_sets.statements_for(tx, partner.id, last)
    for sequence, statement in islice(unread, STATEMENTS):
        page.statements.append(statement)
        last, size = sequence, size + len(statement)
        if size > STATEMENT_BYTES:
            break
    found = rights_sets.pointers_for(tx, partner.id, position.pointers, POINTERS)
    pointers = [each for each in found if each.sequence <= era.pointers]
    serials = rights_sets.serials_of(tx, {each.set_id for each in pointers if each.set_id})
    handles: dict[str | None, str] = {
        set_id: fold(set_handle(tx.settings.prefix, eras.name_of(era.number, serial)))
        for set_id, serial in serials.items()
    }
    page.pointers = {each.handle_key: handles.get(each.set_id) for each in pointers}
    page.more = next(unread, None) is not None or len(pointers) == POINTERS
    last_pointer = pointers[-1].sequence if pointers else position.pointers
    return Position(era.number, era.sets, last - era.began_after, last_pointer)


def _recover_from_rollback(archive: Archive, partner: Partner) -> None:
    """Begin a new era. This is rate-limited, since every partner must then fetch all again."""
    if not archive.short_lived.take_turn("rollback", partner.id, ROLLBACK_PAUSE):
        raise UnavailableError(
            f"{partner.id} has read further than {archive.settings.id} has written, "
            "whose operator must run `damlr handle publish --all`"
        )
    with archive.write() as tx:
        publisher.start_afresh(tx)
