"""The only package that speaks SQL. Each module holds one subject's tables and queries."""

from gateway.store.database import Database
from gateway.store.transaction import Transaction

__all__ = ["Database", "Transaction"]
