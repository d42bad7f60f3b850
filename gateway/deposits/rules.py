"""A collection's deposit rules. Those of every collection above it hold too."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from catalogue import CatalogueError
from catalogue.validation import schema_files
from catalogue.validation.requirements import Requirements, field_names, format_names
from catalogue.validation.schema_files import Schema
from catalogue.validation.schemas import Validator
from gateway.archive.actors import Actor, record
from gateway.base.errors import InputError, NotFoundError
from gateway.database import Transaction
from gateway.deposits import store
from gateway.tree import editing as tree
from policies.paths import lineage, parse_path

MAX_SCHEMAS = 10
MAX_NAME = 200


@dataclass(frozen=True)
class DepositRules:
    """As they are shown."""

    path: str
    schemas: list[str]
    fields: list[str]
    formats: list[str]
    enforced: bool


def shown(rules: Requirements) -> DepositRules:
    names = [each.name for each in rules.schemas]
    return DepositRules(rules.origin, names, [*rules.fields], [*rules.formats], rules.enforced)


def in_force(tx: Transaction, path: str) -> list[Requirements]:
    """The highest first. The path need not exist yet."""
    return store.at(tx, list(lineage(parse_path(path))))


def listed(tx: Transaction, actor: Actor, path: str) -> list[DepositRules]:
    return [shown(each) for each in in_force(tx, tree.managed_node(tx, actor, path).path)]


def schema_in(file: Path) -> Schema:
    return loaded(str(file), lambda: schema_files.from_file(file))


def loaded(name: str, gather: Callable[[], Schema]) -> Schema:
    """A schema that is known to work. This may take seconds, so hold no transaction."""
    try:
        schema = gather()
        if len(schema.name) > MAX_NAME or not schema.name.isprintable():
            raise CatalogueError(f"a schema's name is printable, and at most {MAX_NAME} characters")
        with closing(Validator()) as validator:
            validator.load(schema)
    except CatalogueError as error:
        raise InputError(error.located(name)) from None
    return schema


def change(
    tx: Transaction,
    actor: Actor,
    path: str,
    *,
    schemas: Sequence[Schema] | None = None,
    fields: Iterable[str] | None = None,
    formats: Iterable[str] | None = None,
    enforced: bool | None = None,
) -> DepositRules:
    """What is None stays as it is."""
    node = tree.managed_node(tx, actor, path)
    if node.is_resource:
        raise InputError(f"{node.path} is a resource, and only a collection takes deposits")
    if len(schemas or ()) > MAX_SCHEMAS:
        raise InputError(f"a collection names at most {MAX_SCHEMAS} schemas")
    old = next(iter(store.at(tx, [node.path])), Requirements(node.path))
    try:
        new = replace(
            old,
            schemas=old.schemas if schemas is None else schemas,
            fields=old.fields if fields is None else field_names(fields),
            formats=old.formats if formats is None else format_names(formats),
            enforced=old.enforced if enforced is None else enforced,
        )
    except CatalogueError as error:
        raise InputError(str(error)) from None
    store.save(tx, node, new)
    details = {name: value for name, value in vars(shown(new)).items() if name != "path"}
    record(tx, actor, "deposit-rules-set", node.path, **details)
    return shown(new)


def clear(tx: Transaction, actor: Actor, path: str) -> None:
    node = tree.managed_node(tx, actor, path)
    if not store.remove(tx, node):
        raise NotFoundError(f"{node.path} has no deposit rules of its own")
    record(tx, actor, "deposit-rules-cleared", node.path)
