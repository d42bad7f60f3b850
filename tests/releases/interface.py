"""The public interface, as one line for each thing that somebody may rely on.

At a release, `python -m tests.releases.interface` adds what is new to interface.txt.
"""

import inspect
import re
import tempfile
from contextlib import closing
from enum import Enum
from importlib import import_module
from pathlib import Path
from typing import Literal, get_args, get_origin

import click
from pydantic import BaseModel

from gateway.base.settings import Settings
from gateway.cli import main as damlr
from reader.cli import main as damlr_reader
from tests.site import Site

LISTING = Path(__file__).with_name("interface.txt")
PACKAGES = ("catalogue", "gateway", "handles", "idp_bridge", "policies", "reader", "transcripts")


def released():
    return set(LISTING.read_text(encoding="utf-8").splitlines())


def present(site):
    return {
        *(f"python {line}" for package in PACKAGES for line in exports(package)),
        *(f"command {line}" for line in commands("damlr", damlr)),
        *(f"command {line}" for line in commands("damlr-reader", damlr_reader)),
        *(f"setting {line}" for line in settings("", Settings)),
        *(f"route {line}" for line in routes(site.app)),
        *(f"api {line}" for line in api(site.script().get("/api/v1/openapi.json").json())),
    }


def exports(package):
    module = import_module(package)
    for name in getattr(module, "__all__", ()):
        value, whole = getattr(module, name), f"{package}.{name}"
        yield whole
        if inspect.isfunction(value):
            yield from calls(whole, value)
        elif isinstance(value, type) and issubclass(value, Enum):
            yield from (f"{whole}.{member.name} = {member.value}" for member in value)
        elif isinstance(value, type):
            yield from members(whole, value)


def members(name, kind):
    if any(map(inspect.isfunction, (kind.__new__, kind.__init__))):
        yield from calls(name, kind)
    for member, value in vars(kind).items():
        if not member.startswith("_") and isinstance(value, property):
            yield f"{name}.{member}"
        elif not member.startswith("_") and inspect.isfunction(getattr(kind, member)):
            yield from calls(f"{name}.{member}", getattr(kind, member))


def calls(name, function):
    """The shortest call, and each further parameter, with its position if it has one."""
    needed = []
    for position, each in enumerate(inspect.signature(function).parameters.values(), 1):
        by_name = each.kind is each.KEYWORD_ONLY
        if each.default is each.empty:
            needed.append(each.name + "=" * by_name)
        else:
            yield f"{name} takes {each.name}" + f" at {position}" * (not by_name)
    yield f"{name}({', '.join(needed)})"


def commands(name, command):
    """The shortest call, and each option, argument and choice. Arguments count by position."""
    needed, position = [], 0
    for each in command.params:
        if isinstance(each, click.Argument):
            position += 1
            words = [f"ARG{position}" + "..." * (each.nargs < 0)]
        else:
            words = [flag + "=" * (not each.is_flag) for flag in each.opts + each.secondary_opts]
        needed += words[:1] * each.required
        if each.opts != ["--home"] or name == "damlr":  # every command has that
            yield from (f"{name} takes {word}" for word in words)
        for choice in getattr(each.type, "choices", ()):
            yield f"{name} takes {words[0]} {choice}"
    yield " ".join([name, *needed])
    if isinstance(command, click.Group):
        context = click.Context(command)
        for inner in command.list_commands(context):
            yield from commands(f"{name} {inner}", command.get_command(context, inner))


def settings(key, kind):
    """Each key and each fixed value, and for a table the keys that it must have."""
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        needed = [name for name, field in kind.model_fields.items() if field.is_required()]
        yield f"[{key}] needs {', '.join(sorted(needed)) or 'nothing'}"
        for name, field in kind.model_fields.items():
            yield (inner := f"{key}.{name}".lstrip("."))
            yield from settings(inner, field.annotation)
    elif get_origin(kind) is Literal or (isinstance(kind, type) and issubclass(kind, Enum)):
        yield from (f"{key} takes {value}" for value in get_args(kind) or kind)
    else:
        for inner in get_args(kind):
            yield from settings(key, inner)


def routes(app):
    for rule in app.url_map.iter_rules():
        for method in rule.methods - {"HEAD", "OPTIONS"}:
            yield f"{method} {re.sub('<.*?>', '*', rule.rule)}"


def api(description):
    """By operation, since the names of the schemas are not public."""
    schemas = description["components"]["schemas"]
    for path, operations in description["paths"].items():
        for method, operation in operations.items():
            name = f"{method.upper()} {re.sub('{.*?}', '*', path.removeprefix('/api/v1'))}"
            asked = (each["name"] for each in operation["parameters"] if each["in"] == "query")
            yield from (f"{name} takes ?{each}" for each in asked)
            replies = {f"{status} gives": each for status, each in operation["responses"].items()}
            for way, message in {"takes": operation.get("requestBody", {}), **replies}.items():
                if body := message.get("content", {}).get("application/json"):
                    yield from (f"{name} {way} {each}" for each in fields(body["schema"], schemas))


def fields(schema, schemas, path=""):
    if "$ref" in schema:
        schema = schemas[schema["$ref"].rpartition("/")[2]]
    for name, inner in schema.get("properties", {}).items():
        yield f"{path}.{name}"
        yield from fields(inner, schemas, f"{path}.{name}")
    if "const" in schema:
        yield f"{path} = {schema['const']}"
    contained = [schema.get("items"), schema.get("additionalProperties")]
    for inner in (*contained, *schema.get("anyOf", ()), *schema.get("oneOf", ())):
        if isinstance(inner, dict):
            yield from fields(inner, schemas, path)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, closing(Site(Path(folder))) as empty:
        lines = sorted(released() | present(empty))
    LISTING.write_text("\n".join(lines) + "\n", encoding="utf-8")
