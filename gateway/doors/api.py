"""Typed functions as routes: their annotations check the input and describe the API."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice
from typing import Annotated, Any, Generic, TypeVar, get_type_hints

from flask import Blueprint, request
from pydantic import Field, TypeAdapter, ValidationError
from werkzeug import Response

from gateway.base.errors import InputError
from gateway.base.inputs import Input, TreePath, faults_of, row_number
from gateway.doors.permissions import Permission, needs

T = TypeVar("T")
Function = TypeVar("Function", bound=Callable[..., Any])

PREFIX = "/api/v1"

blueprint = Blueprint("api", __name__, url_prefix=PREFIX)
Name = Annotated[str, Field(min_length=1, max_length=100)]


@dataclass(frozen=True)
class Operation:
    method: str
    rule: str
    permission: Permission
    status: int
    function: Callable[..., Any]
    types: dict[str, TypeAdapter[Any]]  # of the parameters and of "return"


OPERATIONS: list[Operation] = []


class Paging(Input):
    after: str = Field("", max_length=4000, description="`next` from the page before")
    limit: int = Field(100, ge=1, le=1000)

    @property
    def number(self) -> int | None:
        """The cursor as a number, for lists that are paged by id or by position."""
        number = row_number(self.after)
        if self.after and number is None:
            raise InputError("after: pass `next` from the page before")
        return number


@dataclass(frozen=True)
class Page(Generic[T]):
    items: list[T]
    next: str | None


def page_of(items: Iterable[T], paging: Paging, cursor: Callable[[T], object]) -> Page[T]:
    """One page of `items`, which must start after the cursor.

    One item beyond the limit shows that there is a next page.
    """
    found = list(islice(items, paging.limit + 1))
    last = str(cursor(found[-2])) if len(found) > paging.limit else None
    return Page(found[: paging.limit], last)


def slice_of(items: Iterable[T], paging: Paging) -> Page[T]:
    """One page by position, for lists that have no key to continue from."""
    start = paging.number or 0
    return page_of(islice(items, start, None), paging, lambda _item: start + paging.limit)


def operation(
    method: str,
    rule: str,
    permission: Permission,
    *,
    status: int = 200,
    max_body: int | None = None,
    cross_site: bool = False,
    applications: bool = False,
) -> Callable[[Function], Function]:
    """The function takes the rule's variables, and `query` or `body` if it wants them."""

    def register(function: Function) -> Function:
        hints = get_type_hints(function, include_extras=True)
        types = {name: TypeAdapter(hint) for name, hint in hints.items()}
        empty = hints["return"] is type(None)
        spec = Operation(method, rule, permission, 204 if empty else status, function, types)
        OPERATIONS.append(spec)
        mark = needs(
            permission, cross_site=cross_site, max_body=max_body, applications=applications
        )
        view = mark(lambda **variables: _call(spec, variables))
        blueprint.add_url_rule(rule, function.__name__, view, methods=[method])
        return function

    return register


def _call(spec: Operation, arguments: dict[str, Any]) -> Response:
    try:
        if "query" in spec.types:
            arguments["query"] = spec.types["query"].validate_python(request.args.to_dict())
        if "body" in spec.types:
            arguments["body"] = spec.types["body"].validate_json(request.get_data())
    except ValidationError as error:
        raise InputError("; ".join(faults_of(error)[:20])) from None
    result = spec.function(**arguments)
    if spec.status == 204:
        return Response(status=204)
    return Response(
        spec.types["return"].dump_json(result), spec.status, mimetype="application/json"
    )


class At(Input):
    path: TreePath = "/"


class PagedAt(Paging, At):
    pass
