"""Making a tree of staged records, which may have several holders and may form cycles."""

from collections.abc import Iterator

from gateway.importing.store.staging import Staging
from gateway.tree.store.descriptions import Relation

_CHOOSE_PARENTS = """
UPDATE records SET parent = (
    SELECT holder FROM ties t JOIN records h ON h.id = t.holder
    WHERE t.other = records.id AND t.relation = ? ORDER BY t.rank, t.id LIMIT 1
) WHERE owner IS NULL AND id IS NOT ?
"""
_MEASURE_DEPTHS = """
WITH RECURSIVE below (id, depth) AS (
    SELECT id, ?2 FROM records WHERE {}
    UNION ALL SELECT r.id, below.depth + 1 FROM records r JOIN below ON r.parent = below.id
)
UPDATE records SET depth = below.depth FROM below WHERE below.id = records.id
"""
_FIRST_UNREACHED = "SELECT id FROM records WHERE depth IS NULL AND id >= ? ORDER BY id LIMIT 1"
_REACHED_HOLDER = """
SELECT h.id, h.depth FROM ties t JOIN records h ON h.id = t.holder
WHERE t.other = ? AND t.relation = ? AND h.depth IS NOT NULL ORDER BY t.rank, t.id
"""


def arrange(staging: Staging, top: int | None) -> Iterator[int]:
    """Give each record a parent and a depth; `top` gets no parent. Yields one of each cycle."""
    staging.execute(_CHOOSE_PARENTS, (Relation.HAS_PART, top))
    staging.execute("CREATE INDEX by_parent ON records (parent)")
    staging.execute(_MEASURE_DEPTHS.format("parent IS ?1"), (None, 0))
    unreached = 0
    while unreached := staging.value(_FIRST_UNREACHED, unreached) or 0:
        yield _open_cycle(staging, _cycle_above(staging, unreached))
    staging.execute("CREATE INDEX by_depth ON records (depth, id)")


def _cycle_above(staging: Staging, record_id: int) -> list[int]:
    steps: dict[int, int] = {}
    while record_id not in steps:
        steps[record_id] = len(steps)
        record_id = staging.value("SELECT parent FROM records WHERE id = ?", record_id) or 0
    return sorted(list(steps)[steps[record_id] :])


def _open_cycle(staging: Staging, cycle: list[int]) -> int:
    """Hang it from a holder outside it, or else make its first record a root."""
    entries = (
        (member, *holder)
        for member in cycle
        for holder in staging.execute(_REACHED_HOLDER, (member, Relation.HAS_PART)).fetchall()
    )
    member, parent, depth = next(entries, (cycle[0], None, -1))
    staging.execute("UPDATE records SET parent = ? WHERE id = ?", (parent, member))
    staging.execute(_MEASURE_DEPTHS.format("id = ?1"), (member, depth + 1))
    return int(member)
