"""Which partner has signed the request that is being answered."""

from flask import request

from gateway.doors import context
from gateway.partners import calls
from gateway.partners.store.partners import Partner


def calling_partner() -> Partner:
    """The partner that signed this request; otherwise 401. Call it outside any transaction."""
    query = request.query_string.decode("latin-1")
    return calls.authenticate(
        context.archive(),
        request.headers.get("Authorization", ""),
        request.method,
        f"{request.path}?{query}" if query else request.path,
        request.get_data(),
    )
