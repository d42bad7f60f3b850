"""Handles: syntax, check digits, records with embedded rights, a REST client and a resolver."""

from handles.client import HandleClient, ServerError, UnreachableError
from handles.credentials import Credentials, parse_credentials
from handles.embedded import format_readers, parse_readers
from handles.localnames import explain_typo, mint, mint_soas, schemes_of
from handles.locations import urls_of
from handles.records import Record, RecordError, Value
from handles.resolver import Resolver, Source
from handles.signing import PublicKey, SignatureError, SigningKey
from handles.statements import Statement, sign_statement, verify_statement
from handles.syntax import Handle, HandleError, parse_handle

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
