"""Handles: syntax, check digits, records with embedded rights, a REST client and a resolver."""

from importlib import import_module
from typing import TYPE_CHECKING

from handles.credentials import Credentials, parse_credentials
from handles.localnames import explain_typo, mint, mint_soas, schemes_of
from handles.records import Record, RecordError, Value
from handles.syntax import Handle, HandleError, parse_handle

if TYPE_CHECKING:
    from handles.client import HandleClient, ServerError, UnreachableError
    from handles.embedded import format_readers, parse_readers
    from handles.locations import urls_of
    from handles.resolver import Resolver, Source
    from handles.signing import PublicKey, SignatureError, SigningKey
    from handles.statements import Statement, sign_statement, verify_statement
else:
    # HTTP, XML and JOSE would add a quarter to the start of every command that names a handle.
    _ON_FIRST_USE = {
        "handles.client": ("HandleClient", "ServerError", "UnreachableError"),
        "handles.embedded": ("format_readers", "parse_readers"),
        "handles.locations": ("urls_of",),
        "handles.resolver": ("Resolver", "Source"),
        "handles.signing": ("PublicKey", "SignatureError", "SigningKey"),
        "handles.statements": ("Statement", "sign_statement", "verify_statement"),
    }

    def __getattr__(name: str) -> object:
        for module, names in _ON_FIRST_USE.items():
            if name in names:
                return getattr(import_module(module), name)
        raise AttributeError(f"module 'handles' has no attribute {name!r}")


__all__ = [
    "Credentials",
    "Handle",
    "HandleClient",
    "HandleError",
    "PublicKey",
    "Record",
    "RecordError",
    "Resolver",
    "ServerError",
    "SignatureError",
    "SigningKey",
    "Source",
    "Statement",
    "UnreachableError",
    "Value",
    "explain_typo",
    "format_readers",
    "mint",
    "mint_soas",
    "parse_credentials",
    "parse_handle",
    "parse_readers",
    "schemes_of",
    "sign_statement",
    "urls_of",
    "verify_statement",
]
