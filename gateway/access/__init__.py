"""The gate that every door asks: who is calling, may they, and the record of the answer."""

from gateway.access.asking import Ask
from gateway.access.cache import STRANGER, Caller, Entry
from gateway.access.gate import BadTokenError, Gate, Outcome

__all__ = ["STRANGER", "Ask", "BadTokenError", "Caller", "Entry", "Gate", "Outcome"]
