"""Every subject's tables."""

from importlib import import_module
from pathlib import Path

from sqlalchemy import Table

from gateway.database.sql import metadata

_GATEWAY = Path(__file__).parent.parent
_OWN_TABLES = (
    "gateway.database.short_lived",
    "gateway.database.state",
    "gateway.database.transaction",
)


def all_tables() -> list[Table]:
    """All tables, each after the tables that its foreign keys refer to."""
    files = [*_GATEWAY.glob("*/store.py"), *_GATEWAY.glob("*/store/*.py")]
    stores = [file.relative_to(_GATEWAY.parent).with_suffix("").parts for file in files]
    for module in (
        *_OWN_TABLES,
        *(".".join(parts) for parts in stores if parts[-1] != "__init__"),
    ):
        import_module(module)
    return metadata.sorted_tables
