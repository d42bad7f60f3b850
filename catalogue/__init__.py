"""Metadata formats, each read onto or written from one record type."""

from catalogue.documents import is_metadata, read_records
from catalogue.errors import CatalogueError
from catalogue.record import Kind, Language, Link, Record, Term

__all__ = [
    "CatalogueError",
    "Kind",
    "Language",
    "Link",
    "Record",
    "Term",
    "is_metadata",
    "read_records",
]
