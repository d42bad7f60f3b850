"""Who can read something, and why."""

from typing import Literal

from pydantic import Field

from gateway.doors import context
from gateway.doors.api import At, Name, Page, PagedAt, operation
from gateway.doors.permissions import Permission
from gateway.previews import explain, readers
from gateway.previews.explain import Explanation
from gateway.previews.readers import Readership
from policies import Question
from policies.decision import WEB_SERVICE
from policies.principals import parse_address


class Why(At):
    user: str = Field("anonymous", max_length=500)
    right: Literal["R", "W", "X"] = "R"
    ip: str | None = Field(None, max_length=100)
    service: Name = WEB_SERVICE


@operation("GET", "/readers", Permission.MANAGER)
def list_readers(query: PagedAt) -> Page[Readership]:
    """Who can read what is at a node. A page may be short, or empty, and not be the last."""
    with context.reading() as (tx, actor):
        found, onward, _ = readers.some_readers(
            tx, actor, query.path, query.number or 0, query.limit
        )
    return Page(found, None if onward is None else str(onward))


@operation("GET", "/explanation", Permission.MANAGER)
def explain_decision(query: Why) -> Explanation:
    """Whether somebody is allowed, and why."""
    address = parse_address(query.ip) if query.ip else None
    with context.reading() as (tx, actor):
        question = Question(tx.today, query.right, address, query.service, tx.now)
        return explain.explain(tx, actor, query.user, query.path, question)


class ApacheExport(At):
    group: str | None = Field(None, max_length=100)


@operation("GET", "/readers/apache", Permission.ADMINISTRATOR)
def export_for_apache(query: ApacheExport) -> readers.ApacheFiles:
    """A collection's readers, as Apache 2.4 directives and as a group file."""
    with context.reading() as (tx, actor):
        return readers.apache_files(tx, actor, query.path, query.group)
