import pkgutil
import sqlite3
from contextlib import closing
from importlib import import_module

from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

import gateway.store
from gateway.store.base import metadata


def test_the_migrations_make_the_tables_that_the_code_uses(site):
    for module in pkgutil.iter_modules(gateway.store.__path__):
        import_module(f"gateway.store.{module.name}")
    with site.archive.read() as tx:
        # The search index is a virtual table, which SQLAlchemy cannot describe.
        options = {"include_name": lambda name, *_: not (name or "").startswith("fulltext")}
        context = MigrationContext.configure(tx.connection, opts=options)
        assert compare_metadata(context, metadata) == []


def test_an_archive_from_a_newer_release_is_refused(site):
    with closing(sqlite3.connect(site.home / "data/damlr.sqlite")) as database, database:
        database.execute("UPDATE alembic_version SET version_num = '9999'")
    assert "upgrade damlr" in site.damlr("ls", status=1).output


def test_a_lost_database_is_not_replaced_by_an_empty_one(site):
    (site.home / "data/damlr.sqlite").unlink()
    assert "is missing" in site.damlr("ls", status=1).output
