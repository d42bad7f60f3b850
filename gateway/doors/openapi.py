"""The OpenAPI description, generated from the operations."""

import inspect
import re
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

from pydantic import TypeAdapter

from gateway.doors.api import OPERATIONS, PREFIX, Operation, operation
from gateway.doors.permissions import Permission

Schema = dict[str, Any]

_VARIABLE = re.compile(r"<(?:\w+:)?(\w+)>")
_REFERENCE = "#/components/schemas/{model}"


@dataclass(frozen=True)
class Problem:
    """RFC 9457. `next` is a URL at which a person can take the next step."""

    type: str
    title: str
    status: int
    detail: str
    reason: str
    next: str | None = None


@operation("GET", "/openapi.json", Permission.PUBLIC)
def description() -> Schema:
    """This description."""
    return _document()


@cache
def _document() -> Schema:
    wanted: list[tuple[tuple[str, str], Literal["validation", "serialization"], TypeAdapter[Any]]]
    wanted = [(("", "problem"), "serialization", TypeAdapter(Problem))]
    for each in OPERATIONS:
        for name, adapter in each.types.items():
            key = each.function.__name__, name
            wanted.append((key, "serialization" if name == "return" else "validation", adapter))
    by_mode, definitions = TypeAdapter.json_schemas(wanted, ref_template=_REFERENCE)
    schemas = {key: schema for (key, _mode), schema in by_mode.items()}
    paths: dict[str, Schema] = {}
    for each in OPERATIONS:
        path = PREFIX + _VARIABLE.sub(r"{\1}", each.rule)
        described = _describe(each, schemas, definitions["$defs"])
        paths.setdefault(path, {})[each.method.lower()] = described
    return {
        "openapi": "3.1.0",
        "info": {"title": "damlr", "version": "1"},
        "paths": paths,
        "components": {
            "schemas": definitions["$defs"],
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
        },
    }


def _describe(spec: Operation, schemas: dict[tuple[str, str], Schema], models: Schema) -> Schema:
    name = spec.function.__name__
    parameters = [
        {"name": variable, "in": "path", "required": True, "schema": schemas[name, variable]}
        for variable in _VARIABLE.findall(spec.rule)
    ]
    if "query" in spec.types:
        query = models[schemas[name, "query"]["$ref"].rpartition("/")[2]]
        required = query.get("required", ())
        parameters += [
            {"name": field, "in": "query", "required": field in required, "schema": schema}
            for field, schema in query["properties"].items()
        ]
    success: Schema = {"description": "Done."}
    if spec.status != 204:
        success["content"] = {"application/json": {"schema": schemas[name, "return"]}}
    problem = {"application/problem+json": {"schema": schemas["", "problem"]}}
    summary, _, details = (inspect.getdoc(spec.function) or "").partition("\n")
    is_open = spec.permission in (Permission.PUBLIC, Permission.DECISION)
    described: Schema = {
        "operationId": name,
        "summary": summary,
        "description": f"{details.strip()}\n\nPermission: {spec.permission}.".strip(),
        "tags": [spec.function.__module__.rpartition(".")[2]],
        "parameters": parameters,
        "security": [{"token": []}, {}] if is_open else [{"token": []}],
        "responses": {
            str(spec.status): success,
            "default": {"description": "A refusal or an error.", "content": problem},
        },
    }
    if "body" in spec.types:
        content = {"application/json": {"schema": schemas[name, "body"]}}
        described["requestBody"] = {"required": True, "content": content}
    return described
