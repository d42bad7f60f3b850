"""A pytest plugin that lists the store's modules that had PostgreSQL run a statement."""

import inspect

from sqlalchemy import Engine, event

HEADING = "Reached on PostgreSQL:"
_reached = set()


def pytest_configure():
    event.listen(Engine, "before_cursor_execute", _note)


def pytest_terminal_summary(terminalreporter):
    terminalreporter.write_line(" ".join([HEADING, *sorted(_reached)]))


def _note(connection, *_):
    frame = inspect.currentframe() if connection.dialect.name == "postgresql" else None
    while frame:
        _reached.add(frame.f_globals.get("__name__", ""))
        frame = frame.f_back
