"""The signed pages by which partners follow our rights and our records."""

from gateway.archive import Archive
from gateway.copies import publisher, records
from gateway.copies.calls import signing_key
from gateway.copies.meanings import meanings
from gateway.copies.messages import RECORDS_PAGE, RIGHTS_PAGE, RecordsPage, RightsPage
from gateway.copies.sets import set_handle
from gateway.errors import ForbiddenError
from gateway.store import handle_records, rights_sets
from gateway.store.partners import Partner
from handles.records import values_to_json
from handles.syntax import fold

STATEMENT_BYTES = 4_000_000
POINTERS = 20_000
RECORDS = 1000
RECORD_CHARACTERS = 8_000_000


def rights_page(
    archive: Archive, partner: Partner, nonce: str, statement_cursor: int, pointer_cursor: int
) -> str:
    """Statements have a cursor of their own, so a revocation never queues behind pointers."""
    statements, size = [], 0
    with archive.read() as tx:
        for sequence, statement in rights_sets.statements_for(tx, partner.id, statement_cursor):
            statements.append(statement)
            statement_cursor, size = sequence, size + len(statement)
            if size > STATEMENT_BYTES:
                break
        pointers = rights_sets.pointers_for(tx, partner.id, pointer_cursor, POINTERS)
        page = RightsPage(
            nonce=nonce,
            more=size > STATEMENT_BYTES or len(pointers) == POINTERS,
            statements=statements,
            pointers={
                each.handle_key: each.set_id and fold(set_handle(tx.settings.prefix, each.set_id))
                for each in pointers
            },
            statement_cursor=statement_cursor,
            pointer_cursor=pointers[-1].sequence if pointers else pointer_cursor,
            lag_seconds=publisher.lag_seconds(tx),
            federation_ids=meanings(tx),
        )
    return signing_key(archive).sign(RIGHTS_PAGE, page.model_dump())


def records_page(archive: Archive, partner: Partner, nonce: str, cursor: int) -> str:
    if not partner.may_mirror:
        raise ForbiddenError(
            f"{archive.settings.id} has not run `damlr partner set {partner.id} --may-mirror`"
        )
    with archive.read() as tx:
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
