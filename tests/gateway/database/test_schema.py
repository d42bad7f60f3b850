from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from gateway.database.schema import all_tables
from gateway.database.sql import metadata
from tests.databases import run_sql


def test_the_migrations_make_the_tables_that_the_code_uses(site):
    all_tables()
    with site.archive.read() as tx:
        context = MigrationContext.configure(tx.connection)
        assert compare_metadata(context, metadata) == []


def test_an_archive_from_a_newer_release_is_refused(site):
    run_sql(site, "UPDATE alembic_version SET version_num = '9999'")
    assert "upgrade damlr" in site.damlr("ls", status=1).output


def test_a_lost_database_is_not_replaced_by_an_empty_one(make_site):
    site = make_site(database="sqlite")
    (site.home / "data/damlr.sqlite").unlink()
    assert "is missing" in site.damlr("ls", status=1).output
