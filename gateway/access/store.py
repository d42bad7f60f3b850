"""All that the gate needs to know of some nodes, in one statement."""

from collections.abc import Collection
from typing import NamedTuple

from sqlalchemy import select

from gateway.database import Database
from gateway.database.bundles import Bundle, Query, Spelling
from gateway.database.transaction import LATEST_REVISION
from gateway.partners.store.copies import copies
from gateway.rights.store import for_decisions
from gateway.tree.store.nodes import SELECT_NODES, Location, NodeRow, locations, nodes, requirements
from policies import Node


class Found(NamedTuple):
    revision: int
    rows: dict[str, NodeRow]  # by path
    paths: dict[str, str]  # by handle key
    nodes: dict[str, Node]
    locations: dict[int, list[Location]]


def _queries(spelling: Spelling) -> list[Query]:
    among, listed, matching = spelling.among, spelling.listed, spelling.matching
    named = among(nodes.c.path, listed(1)) | among(nodes.c.handle_key, listed(2))
    found = SELECT_NODES.add_columns(nodes.c.handle_key).where(named).cte("found")
    about_them: list[Query] = [
        select(copies.c.node_id),
        select(requirements.c.node_id),
        select(*(locations.c[name] for name in Location._fields), locations.c.id),
        *for_decisions.SETTINGS,
    ]
    return [
        LATEST_REVISION,
        select(found),
        *(query.where(matching(query.selected_columns[0], found.c.id)) for query in about_them),
    ]


_LOOK_UP = Bundle(_queries)


def look_up(
    database: Database, home: str, paths: Collection[str], handle_keys: Collection[str]
) -> Found:
    """Copies, and resources that require others, get no `Node`: there is more to them."""
    [[revision]], stored, copied, requiring, places, *settings = _LOOK_UP.run(
        database, paths, handle_keys
    )
    found = Found(revision, {}, {}, {}, {})
    for values in stored:
        key, row = values.pop(), NodeRow._make(values)
        found.rows[row.path] = row
        if key in handle_keys:
            found.paths[key] = row.path
    for values in sorted(places, key=list.pop):
        found.locations.setdefault(values[0], []).append(Location._make(values))
    left_out = {node_id for (node_id,) in copied + requiring}
    whole = [row for row in found.rows.values() if row.id not in left_out]
    found.nodes.update(for_decisions.assemble(home, whole, settings, {}))
    return found
