"""The filter for searching the audit trail, both its changes and its decisions."""

from datetime import datetime
from typing import NamedTuple

from sqlalchemy import ColumnElement, Table

from gateway.database.sql import within


class TrailFilter(NamedTuple):
    path: str | None = None
    start: datetime | None = None
    end: datetime | None = None
    what: str | None = None  # an action, or a decision's reason
    account_id: int | None = None  # for decisions

    def conditions(self, table: Table) -> list[ColumnElement[bool]]:
        found = [within(table.c.path, self.path)] if self.path else []
        if self.start:
            found.append(table.c.at >= self.start)
        if self.end:
            found.append(table.c.at < self.end)
        return found
