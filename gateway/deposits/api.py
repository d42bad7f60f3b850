"""A collection's deposit rules."""

from functools import partial

from pydantic import Field

from catalogue.validation import schema_files
from gateway.base.inputs import Input, TreePath
from gateway.deposits import rules
from gateway.deposits.rules import DepositRules
from gateway.doors import context
from gateway.doors.api import At, Name, Page, PagedAt, operation, slice_of
from gateway.doors.permissions import Permission
from gateway.tree import editing as tree


class SchemaFiles(Input):
    name: str = Field(max_length=rules.MAX_NAME, description="The main one among `files`")
    files: dict[str, str] = Field(
        max_length=schema_files.MAX_FILES, description="The text of each file, by its relative path"
    )

    def content_of(self, name: str) -> bytes | None:
        # The mark overrules whatever encoding the text declares.
        text = self.files.get(name)
        return None if text is None else text.lstrip("\ufeff").encode("utf-8-sig")


class RulesChange(Input):
    path: TreePath
    schemas: list[SchemaFiles] | None = Field(None, max_length=rules.MAX_SCHEMAS)
    fields: list[Name] | None = Field(None, max_length=100)
    formats: list[Name] | None = Field(None, max_length=200)
    enforced: bool | None = None


@operation("GET", "/deposit-rules", Permission.MANAGER)
def list_deposit_rules(query: PagedAt) -> Page[DepositRules]:
    """The deposit rules that hold at a path: its own and those above it, the highest first."""
    with context.reading() as (tx, actor):
        return slice_of(rules.listed(tx, actor, query.path), query)


@operation("POST", "/deposit-rules", Permission.MANAGER, max_body=schema_files.MAX_BYTES)
def set_deposit_rules(body: RulesChange) -> DepositRules:
    """Name a collection's schemas, required fields or accepted formats. What is left out stays."""
    with context.reading() as (tx, actor):
        tree.managed_node(tx, actor, body.path)
    schemas = [
        rules.loaded(each.name, partial(schema_files.gather, each.name, each.content_of))
        for each in body.schemas or ()
    ]
    with context.writing() as (tx, actor):
        return rules.change(
            tx,
            actor,
            body.path,
            schemas=None if body.schemas is None else schemas,
            fields=body.fields,
            formats=body.formats,
            enforced=body.enforced,
        )


@operation("DELETE", "/deposit-rules", Permission.MANAGER)
def clear_deposit_rules(query: At) -> None:
    """Remove a collection's own deposit rules."""
    with context.writing() as (tx, actor):
        rules.clear(tx, actor, query.path)
