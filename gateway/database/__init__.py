"""The only package that speaks SQL. Each module holds one subject's tables and queries."""

from gateway.database.connections import Database
from gateway.database.transaction import Transaction

__all__ = ["Database", "Transaction"]
