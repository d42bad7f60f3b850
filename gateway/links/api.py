"""Links for people with no account. (`/links` is taken by signed URLs.)"""

from dataclasses import dataclass

from gateway.base.inputs import Input, TreePath
from gateway.doors import context
from gateway.doors.api import Page, PagedAt, Paging, operation, page_of, slice_of
from gateway.doors.permissions import Permission
from gateway.links import making, qr_codes
from gateway.links.making import LinkDetails, MadeLink, NewLink
from gateway.rights.store import links as store


@dataclass(frozen=True)
class LinkWithCode(MadeLink):
    """The URL is not stored, and cannot be shown again. `qr_code` is an SVG element."""

    qr_code: str


class LinkBan(Input):
    path: TreePath
    forbidden: bool


@operation("POST", "/access-links", Permission.MANAGER, status=201)
def create_access_link(body: NewLink) -> LinkWithCode:
    """Make a link that lets somebody with no account read a collection or resource."""
    with context.writing() as (tx, actor):
        made = making.create(tx, actor, body)
    return LinkWithCode(made.url, made.link, made.warnings, qr_codes.as_svg(made.url))


@operation("GET", "/access-links", Permission.MANAGER)
def list_access_links(query: PagedAt) -> Page[LinkDetails]:
    """The links at and below a node, those that have ended too."""
    with context.reading() as (tx, actor):
        found = making.listing(tx, actor, query.path)
    after = query.number or 0
    return page_of((each for each in found if each.id > after), query, lambda each: each.id)


@operation("DELETE", "/access-links/<int:link_id>", Permission.MANAGER)
def revoke_access_link(link_id: int) -> None:
    """End a link for good, from the next request on."""
    with context.writing() as (tx, actor):
        making.revoke(tx, actor, link_id)


@operation("POST", "/access-links/<int:link_id>/resume", Permission.MANAGER)
def resume_access_link(link_id: int) -> None:
    """Let a link that is paused or locked work again."""
    with context.writing() as (tx, actor):
        making.resume(tx, actor, link_id)


@operation("GET", "/access-links/bans", Permission.MANAGER)
def list_link_bans(query: Paging) -> Page[str]:
    """The nodes in or above your subtrees from which links are forbidden."""
    with context.reading() as (tx, actor):
        return slice_of(filter(actor.sees_rights_at, sorted(store.forbidden_paths(tx))), query)


@operation("POST", "/access-links/bans", Permission.ADMINISTRATOR)
def set_link_ban(body: LinkBan) -> None:
    """Forbid links in a subtree, or allow them again."""
    with context.writing() as (tx, actor):
        making.set_forbidden(tx, actor, body.path, body.forbidden)
