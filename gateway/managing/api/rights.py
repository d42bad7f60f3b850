"""What a manager can see and do, within their own subtrees."""

from typing import Annotated, Literal

from pydantic import Field

from gateway.audit import ingesting, usage
from gateway.base.inputs import Input, RowId
from gateway.catalogue.api.nodes import At, PagedAt
from gateway.doors import context
from gateway.doors.api import Page, Paging, operation, page_of, slice_of
from gateway.doors.permissions import Permission
from gateway.holds import releasing
from gateway.holds.releasing import Held
from gateway.managing import changes, node_rights
from gateway.managing.changes import Change
from gateway.managing.node_rights import NodeRights
from gateway.previews import explain, readers
from gateway.previews.explain import Explanation
from gateway.previews.readers import Readership
from gateway.requests import history, verdicts
from gateway.requests.history import AccessRequest
from gateway.requests.store import OPEN_STATES, State
from gateway.rights import agreements, groups, rules
from gateway.rights.agreements import Text
from gateway.rights.groups import GroupMember, GroupSummary
from gateway.rights.member_lists import MAX_BYTES
from policies import Question, format_rule
from policies.decision import WEB_SERVICE
from policies.principals import parse_address

Name = Annotated[str, Field(min_length=1, max_length=100)]


class Changes(Input):
    changes: list[Change] = Field(min_length=1, max_length=1000)


class Why(At):
    user: str = Field("anonymous", max_length=500)
    right: Literal["R", "W", "X"] = "R"
    ip: str | None = Field(None, max_length=100)
    service: Name = WEB_SERVICE


class Inbox(Paging):
    state: State | Literal["open", "all"] = "open"


class PagedPeriod(Paging, usage.Period):
    pass


class Version(Input):
    version: int | None = Field(None, ge=1, le=10**9)


@operation("POST", "/changes", Permission.MANAGER, max_body=MAX_BYTES)
def make_changes(body: Changes) -> changes.Result:
    """Change levels, rules, groups, managers or nodes: all of the changes, or none."""
    with context.reading() as (_tx, actor):
        return changes.carry_out(context.archive(), actor, body.changes)


@operation("POST", "/changes/preview", Permission.MANAGER, max_body=MAX_BYTES)
def preview_changes(body: Changes) -> changes.Result:
    """Who would gain and lose access. Nothing is saved."""
    with context.reading() as (_tx, actor):
        return changes.carry_out(context.archive(), actor, body.changes, dry_run=True)


@operation("GET", "/rights", Permission.MANAGER)
def get_rights(query: At) -> NodeRights:
    """What is set at a node, and what it inherits."""
    with context.reading() as (tx, actor):
        return node_rights.rights_at(tx, actor, query.path)


@operation("GET", "/rules", Permission.MANAGER)
def list_rules(query: PagedAt) -> Page[str]:
    """The rules at and below a node, in the rule notation."""
    with context.reading() as (tx, actor):
        stored = rules.dump(tx, actor, query.path)
        return slice_of((format_rule(each.path, each.rule) for each in stored), query)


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


@operation("GET", "/groups", Permission.MANAGER)
def list_groups(query: Paging) -> Page[GroupSummary]:
    """The groups that you may edit."""
    with context.reading() as (tx, actor):
        return slice_of(groups.listing(tx, actor), query)


@operation("GET", "/groups/<name>/members", Permission.MANAGER)
def list_members(name: Name, query: Paging) -> Page[GroupMember]:
    """A group's direct members."""
    start = query.number or 0
    with context.reading() as (tx, actor):
        found = groups.members(tx, actor, name, start, query.limit + 1)
    return page_of(found, query, lambda _member: start + query.limit)


@operation("GET", "/held", Permission.MANAGER)
def list_held(query: PagedAt) -> Page[Held]:
    """What is held in your collections, and why. The change `release` lifts a hold."""
    with context.reading() as (tx, actor):
        found = releasing.listed(tx, actor, query.path, query.after)
        return page_of(found, query, lambda each: each.path)


@operation("GET", "/requests", Permission.MANAGER)
def list_requests(query: Inbox) -> Page[AccessRequest]:
    """The requests for your collections, the newest first."""
    states = {"open": OPEN_STATES, "all": None}.get(query.state)
    wanted = [query.state] if isinstance(query.state, State) else states
    with context.reading() as (tx, actor):
        found = history.inbox(tx, actor, wanted, query.number, query.limit + 1)
    return page_of(found, query, lambda each: each.id)


@operation("GET", "/requests/<int:request_id>", Permission.MANAGER)
def get_request(request_id: RowId) -> AccessRequest:
    """One request, with its history."""
    with context.reading() as (tx, actor):
        return history.described(tx, history.managed(tx, actor, request_id))


@operation("POST", "/verdicts", Permission.MANAGER)
def decide_requests(body: verdicts.Verdict) -> verdicts.Decided:
    """Approve, refuse or ask about requests: all of them, or none."""
    with context.writing() as (tx, actor):
        return verdicts.decide(tx, actor, body)


@operation("GET", "/texts", Permission.MANAGER)
def list_texts(query: Paging) -> Page[Text]:
    """The texts that you may use or edit."""
    with context.reading() as (tx, actor):
        return slice_of(agreements.visible_to(tx, actor), query)


@operation("GET", "/texts/<name>", Permission.SIGNED_IN)
def get_text(name: Name, query: Version) -> Text:
    """A text that you accepted or may use, by default in its latest version."""
    with context.reading() as (tx, actor):
        return agreements.readable(tx, actor, name, query.version)


@operation("POST", "/texts", Permission.MANAGER)
def publish_text(body: agreements.NewText) -> Text:
    """Add a text, or a version of one."""
    with context.writing() as (tx, actor):
        return agreements.publish(tx, actor, body)


@operation("GET", "/usage", Permission.MANAGER)
def list_usage(query: PagedPeriod) -> Page[usage.Use]:
    """The number of readers of each resource on each day."""
    ingesting.ingest(context.archive())
    with context.reading() as (tx, actor):
        return slice_of(usage.uses(tx, actor, query), query)
