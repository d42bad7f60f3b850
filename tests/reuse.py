"""Work that gives the same result for every archive is done once in a test process.

Nearly every test makes an archive, and would otherwise spend most of its time on these things.
Servers and commands that tests start as processes use none of this.
"""

from contextlib import contextmanager
from functools import cache, partial
from unittest.mock import patch

from sqlalchemy import create_engine, event
from sqlalchemy.util import LRUCache
from werkzeug.routing import Rule

from gateway.database import migrations, sqlite


@cache
def _statements_of(upgrade):
    """What the migrations send to an empty SQLite database."""
    sent, engine = [], create_engine("sqlite://")

    @event.listens_for(engine, "after_cursor_execute")
    def note(_connection, _cursor, statement, values, _context, _many):
        sent.append((statement, values))

    with engine.begin() as connection:
        upgrade(connection)
    engine.dispose()
    return sent


@contextmanager
def recorded_migrations():
    """In the block, a new SQLite database gets the SQL that Alembic sent to the first one."""
    upgrade = migrations.upgrade

    def replay(connection):
        if connection.dialect.name == "sqlite":
            for statement, values in _statements_of(upgrade):
                connection.exec_driver_sql(statement, values)
        else:
            upgrade(connection)

    with patch.object(migrations, "upgrade", replay):
        yield


class _CompiledQueries(LRUCache):
    """SQLAlchemy begins each key with the engine's own dialect object. Here all are SQLite's."""

    def get(self, key, default=None):
        return super().get(key[1:], default)

    def __setitem__(self, key, value):
        super().__setitem__(key[1:], value)


def share_compiled_queries(monkeypatch):
    """Each command opens the database anew, and would compile each of its queries again."""
    options = {"compiled_cache": _CompiledQueries(3000)}
    monkeypatch.setattr(sqlite, "create_engine", partial(create_engine, execution_options=options))


def compile_url_builders_on_use(monkeypatch):
    """Werkzeug compiles two functions for each of our routes, of which a test calls a few."""
    compile_builder = Rule._compile_builder

    def postponed(rule, append_unknown=True):
        builder = cache(partial(compile_builder, rule, append_unknown))
        return lambda *args, **values: builder()(*args, **values)

    monkeypatch.setattr(Rule, "_compile_builder", postponed)
