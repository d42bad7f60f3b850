"""The questions that collections add to the form for requests."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from sqlalchemy import JSON, Boolean, Column, ForeignKey, Table, Text, select

from gateway.database.sql import Id, below, metadata
from gateway.database.transaction import Transaction
from gateway.tree.store.nodes import NodeRow, nodes

questions = Table(
    "request_questions",
    metadata,
    Column("id", Id, primary_key=True),
    Column("node_id", ForeignKey("nodes.id", ondelete="CASCADE"), nullable=False, index=True),
    Column("text", Text, nullable=False),
    Column("required", Boolean, nullable=False),
    Column("choices", JSON, nullable=False),
    sqlite_autoincrement=True,
)


@dataclass(frozen=True)
class FormQuestion:
    """Without `choices`, the answer is free text."""

    id: int
    path: str
    text: str
    required: bool
    choices: list[str]


_QUESTIONS = (
    select(questions.c.id, nodes.c.path, *questions.c["text", "required", "choices"])
    .join_from(questions, nodes)
    .order_by(nodes.c.path, questions.c.id)
)


def at(tx: Transaction, paths: Collection[str]) -> list[FormQuestion]:
    """The highest first."""
    return _select(tx, nodes.c.path.in_(paths))


def inside(tx: Transaction, path: str) -> list[FormQuestion]:
    """Below the path, and not at it."""
    return _select(tx, below(nodes.c.path, path))


def by_id(tx: Transaction, question_id: int) -> FormQuestion | None:
    found = _select(tx, questions.c.id == question_id) if 0 < question_id < 2**63 else []
    return next(iter(found), None)


def add(tx: Transaction, node: NodeRow, text: str, required: bool, choices: list[str]) -> int:
    values = {"node_id": node.id, "text": text, "required": required, "choices": choices}
    return int(tx.execute(questions.insert().values(values).returning(questions.c.id)).scalar_one())


def remove(tx: Transaction, question_id: int) -> None:
    tx.execute(questions.delete().where(questions.c.id == question_id))


def _select(tx: Transaction, condition: Any) -> list[FormQuestion]:
    return [FormQuestion(*row) for row in tx.execute(_QUESTIONS.where(condition))]
