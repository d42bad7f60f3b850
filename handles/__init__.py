"""Handles. Their syntax and check digits are public; records, client and server are internal."""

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
