"""Converting between routes and public URLs, which differ when `server.route_prefix` is set.

Code and templates always use the plain routes. With the prefix /damlr, the route /me/ is at
/damlr/me/ and the route /r/corpus is at /corpus. Every route also answers under the prefix.
"""

from urllib.parse import quote

from idp_bridge.names import SHIBBOLETH_HANDLER

RESOURCES = "/r/"
ARRIVAL = "/open"  # with a path: through the steps that are left, to its page
OAUTH_METADATA = "/.well-known/oauth-authorization-server"
_SHIBBOLETH = f"{SHIBBOLETH_HANDLER}/"  # IdPs hold these addresses, so they never move
SECOND_FACTOR = "/login/second-factor"
SECOND_FACTOR_CHECK = f"{SECOND_FACTOR}/check"  # a sign-in that is to end here asks for one


def route_of(url: str, prefix: str) -> str:
    """The route that a local URL stands for. The URL may be percent-encoded, and have a query."""
    if not prefix or url.startswith(_SHIBBOLETH):
        return url
    if _is_under(url, prefix):
        return "/" + url.removeprefix(prefix).removeprefix("/")
    return OAUTH_METADATA if url == OAUTH_METADATA + prefix else "/r" + url  # RFC 8414, 3.1


def url_of(route: str, prefix: str) -> str:
    if prefix and route.startswith(RESOURCES):
        url = route.removeprefix("/r")
        # A browser would read the first two as another host.
        if not url.startswith(("//", "/\\")) and route_of(url, prefix) == route:
            return url
    return prefix + route


def _is_under(url: str, prefix: str) -> bool:
    return url.startswith(prefix) and url[len(prefix) : len(prefix) + 1] in ("", "/", "?", "#")


def page_of(path: str) -> str:
    return "/browse" + quote(path)


def bytes_of(path: str) -> str:
    return "/r" + quote(path)
