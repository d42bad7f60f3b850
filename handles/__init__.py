"""Handles: their syntax, their check digits, and minting new ones."""

from handles.localnames import explain_typo, mint, mint_soas, schemes_of
from handles.syntax import Handle, HandleError, parse_handle

__all__ = [
    "Handle",
    "HandleError",
    "explain_typo",
    "mint",
    "mint_soas",
    "parse_handle",
    "schemes_of",
]
