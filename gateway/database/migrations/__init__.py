"""Schema upgrades. A file in versions/ is named for its revision: `0001_subject.py`."""

from pathlib import Path

from sqlalchemy import Connection, inspect, text

from gateway.base.errors import ConflictError, UnavailableError
from gateway.database.connections import Database

FOLDER = Path(__file__).parent
REVISIONS = sorted(file.name[:4] for file in (FOLDER / "versions").glob("[0-9]*.py"))


def bring_up_to_date(database: Database) -> None:
    with database.read() as connection:
        revision = _revision_of(connection)
    if revision == REVISIONS[-1]:
        return
    # An empty database in place of a lost one would forget every DENY and withdrawal.
    if revision is None:
        raise UnavailableError(
            f"the database {database.name} holds no archive. To move one there, "
            "use `damlr backup` with the old setting, then `damlr restore --database`"
        )
    if revision not in REVISIONS:
        raise ConflictError(f"a newer damlr wrote this archive (schema {revision}): upgrade damlr")
    with database.write() as connection:
        upgrade(connection)


def upgrade(connection: Connection) -> None:
    """To the newest schema, from any or none."""
    # Alembic takes a third of a second to import, and is seldom needed.
    from alembic import command
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(FOLDER).replace("%", "%%"))
    config.attributes["connection"] = connection
    command.upgrade(config, "head")


def _revision_of(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    revision: str | None = connection.scalar(text("SELECT version_num FROM alembic_version"))
    return revision
