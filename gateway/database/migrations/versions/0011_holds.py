"""Holds, former places, what is remembered of files on disk, and imports that are under way."""

import json

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"

ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    _create(
        "holds",
        ["node_id", "cause"],
        _node("holds", "node_id", "CASCADE"),
        sa.Column("cause", sa.Text(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        _node("holds", "source_id", "SET NULL", nullable=True),
        _node("holds", "authority_id", None, nullable=True),
        sa.Column("sealed", sa.Boolean(), nullable=False),
        sa.Column("held_at", sa.DateTime(), nullable=False),
        sa.Column("released_at", sa.DateTime(), nullable=True),
    )
    former_places = _create(
        "former_places",
        ["parent_id", "name", "node_id"],
        _node("former_places", "parent_id", "CASCADE"),
        sa.Column("name", sa.Text(), nullable=False),
        _node("former_places", "node_id", "CASCADE"),
    )
    _create(
        "other_bytes",
        ["size", "node_id", "sha256"],
        sa.Column("size", sa.BigInteger(), nullable=False, autoincrement=False),
        _node("other_bytes", "node_id", "CASCADE"),
        sa.Column("sha256", sa.Text(), nullable=False),
    )
    _create(
        "imported_folders",
        ["address"],
        sa.Column("address", sa.Text(), nullable=False),
        _node("imported_folders", "node_id", "CASCADE"),
    )
    _create("vanished_files", ["address"], sa.Column("address", sa.Text(), nullable=False))
    _create(
        "unfinished_import",
        ["first_id"],
        sa.Column("first_id", sa.BigInteger(), nullable=False, autoincrement=False),
        sa.Column("last_id", sa.BigInteger(), nullable=False),
        sa.Column("stage", sa.Text(), nullable=False),
        sa.Column("hidden", sa.Boolean(), nullable=False),
    )
    _create(
        "import_steps",
        ["phase", "number"],
        sa.Column("phase", sa.Integer(), nullable=False, autoincrement=False),
        sa.Column("number", ID, nullable=False, autoincrement=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("rows", sa.JSON(), nullable=False),
    )
    for table, column in (
        ("holds", "source_id"),
        ("holds", "authority_id"),
        ("former_places", "node_id"),
        ("other_bytes", "node_id"),
        ("imported_folders", "node_id"),
        # Known bytes are looked for by their size.
        ("locations", "size"),
        ("checksums", "size"),
        ("earlier_versions", "size"),
        ("agreements", "node_id"),
        ("offers", "node_id"),
    ):
        op.create_index(f"ix_{table}_{column}", table, [column])
    # Taking back an import deletes nodes, and each deletion looks for rows that refer to it.
    for table, column in (
        ("nodes", "withdrawal_authority_id"),
        ("levels", "authority_id"),
        ("rules", "authority_id"),
        ("managers", "authority_id"),
        ("request_procedures", "authority_id"),
        ("requests", "granted_node_id"),
    ):
        is_set = sa.column(column).is_not(None)
        name = f"ix_{table}_{column}"
        op.create_index(name, table, [column], sqlite_where=is_set, postgresql_where=is_set)
    op.bulk_insert(former_places, _places_left())
    # `doctor` asks for `damlr held find` where an earlier release has imported something.
    op.execute(
        "INSERT INTO state (key, value) SELECT 'holds.search-due', 'true' "
        "WHERE EXISTS (SELECT 1 FROM locations)"
    )


def _node(table: str, name: str, ondelete: str | None, nullable: bool = False) -> sa.Column[int]:
    reference = sa.ForeignKey("nodes.id", name=f"fk_{table}_{name}", ondelete=ondelete)
    return sa.Column(name, ID, reference, nullable=nullable, autoincrement=False)


def _create(name: str, key: list[str], *columns: sa.schema.SchemaItem) -> sa.Table:
    return op.create_table(name, *columns, sa.PrimaryKeyConstraint(*key, name=f"pk_{name}"))


def _places_left() -> list[dict[str, object]]:
    """From the moves that the audit trail still has."""
    connection = op.get_bind()
    query = "SELECT path, details FROM events WHERE action = 'moved' ORDER BY number"
    moves = [(json.loads(row[1])["origin"], row[0]) for row in connection.execute(sa.text(query))]

    def id_now(path: str, later: list[tuple[str, str]]) -> int | None:
        for origin, destination in later:
            if path == origin or path.startswith(f"{origin}/"):
                path = destination + path.removeprefix(origin)
        query = sa.text("SELECT id FROM nodes WHERE path = :path")
        node_id: int | None = connection.scalar(query, {"path": path})
        return node_id

    places = set()
    for number, (origin, _destination) in enumerate(moves):
        parent, _, name = origin.rpartition("/")
        later = moves[number:]
        parent_id, node_id = id_now(parent or "/", later), id_now(origin, later)
        if parent_id and node_id:
            places.add((parent_id, name, node_id))
    return [dict(zip(("parent_id", "name", "node_id"), each, strict=True)) for each in places]
