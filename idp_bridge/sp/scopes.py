"""Which domains an IdP may speak for."""

import re
import warnings

from idp_bridge.metadata.model import Scope
from idp_bridge.sp.trust import TrustedIdp

_DOMAIN = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,126}")
# Federations accept a pattern only if it ends in a literal domain, as ^.+\.uni\.example$ does.
_LITERAL_TAIL = re.compile(r"(?<![\\A-Za-z0-9-])((?:[A-Za-z0-9-]+\\\.)+[A-Za-z0-9-]+)\$?\Z")


def is_scope(value: str) -> bool:
    return _DOMAIN.fullmatch(value) is not None


def speaks_for(idp: TrustedIdp, domain: str) -> bool:
    listed = idp.role.scopes or ((Scope(idp.scope),) if idp.scope else ())
    return is_scope(domain) and any(_matches(scope, domain.lower()) for scope in listed)


def lists_compound(idp: TrustedIdp, scope: str) -> bool:
    """Whether this is one of the IdP's scopes with an @ in it, as WAYF's student.aau.dk@aau.dk.

    It must be listed to the letter: neither a pattern nor either half alone gives it.
    """
    unit, _, domain = scope.partition("@")
    literal = (each for each in idp.role.scopes if not each.is_regexp)
    return is_scope(unit) and is_scope(domain) and any(_matches(s, scope.lower()) for s in literal)


def _matches(scope: Scope, domain: str) -> bool:
    if not scope.is_regexp:
        return scope.value.isascii() and scope.value.lower() == domain
    tail = _LITERAL_TAIL.search(scope.value)
    if tail is None or not f".{domain}".endswith("." + tail[1].replace("\\", "").lower()):
        return False
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", FutureWarning)
            return re.fullmatch(scope.value, domain, re.ASCII | re.IGNORECASE) is not None
    except (re.error, OverflowError):
        return False
