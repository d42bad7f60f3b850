"""Connections, transactions and migrations, on SQLite and PostgreSQL."""

from gateway.database.connections import Database
from gateway.database.transaction import Transaction

__all__ = ["Database", "Transaction"]
