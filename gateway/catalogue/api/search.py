"""Searching the federation's catalogue."""

from typing import Literal

from pydantic import Field

from gateway.access import visitor
from gateway.catalogue import index, search
from gateway.catalogue.search import Hit, Query
from gateway.doors import context
from gateway.doors.api import Page, Paging, operation
from gateway.doors.permissions import Permission

Type = Literal[
    "", "collection", "audio", "video", "image", "annotation", "lexicon", "document", "other"
]


class Search(Paging):
    q: str = Field("", max_length=200, description='Words, "a phrase", or a beginning*')
    archive: str = Field("", max_length=6, description="A federation ID")
    language: str = Field("", max_length=100, description="A name or an ISO 639 code")
    type: Type = ""
    openable: bool = Field(False, description="Only what the caller may open")


@operation("GET", "/search", Permission.DECISION)
def search_catalogue(query: Search) -> Page[Hit]:
    """Our own nodes and partners' entries. A page may be short and still have a `next`."""
    viewer = visitor.viewer()
    wanted = Query(query.q, query.archive, query.language, query.type, query.openable)
    index.catch_up_briefly(context.archive())
    with context.archive().read() as tx:
        results, after = search.search(tx, viewer, wanted, query.after, query.limit)
    return Page([result.hit for result in results], after)
