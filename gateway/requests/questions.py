"""A collection's own questions on the form for requests, and checking the answers."""

from collections.abc import Mapping
from typing import Any

from pydantic import Field

from gateway.archive.actors import Actor, record
from gateway.base import inputs
from gateway.base.errors import ConflictError, InputError, NotFoundError
from gateway.base.i18n import _
from gateway.base.inputs import Input, TreePath
from gateway.database import Transaction
from gateway.requests.store import questions as store
from gateway.requests.store.questions import FormQuestion
from gateway.requests.store.requests import Request
from gateway.tree import editing as tree
from policies.paths import lineage

MAX_AT_NODE = 20
MAX_TEXT = 500
MAX_CHOICES = 30
MAX_ANSWER = 2000


class NewQuestion(Input):
    path: TreePath
    text: str
    required: bool = True
    choices: list[str] = Field([], max_length=MAX_CHOICES, description="Without any, free text")


def asked_at(tx: Transaction, path: str) -> list[FormQuestion]:
    """Those of the node and of every collection above it."""
    return store.at(tx, lineage(path))


def add(tx: Transaction, actor: Actor, new: NewQuestion) -> FormQuestion:
    node, text = tree.managed_node(tx, actor, new.path), _line(new.text, "text")
    choices = list(dict.fromkeys(filter(None, (_line(each, "choices") for each in new.choices))))
    if not text:
        raise InputError("text: " + _("write the question"))
    if len(choices) == 1:
        raise InputError("choices: " + _("give at least two, or none for a free answer"))
    if len(store.at(tx, [node.path])) >= MAX_AT_NODE:
        raise ConflictError(
            _(
                "%(path)s has %(most)s questions, and can have no more",
                path=node.path,
                most=MAX_AT_NODE,
            )
        )
    question_id = store.add(tx, node, text, new.required, choices)
    record(tx, actor, "question-added", node.path, question=question_id, text=text)
    return FormQuestion(question_id, node.path, text, new.required, choices)


def remove(tx: Transaction, actor: Actor, question_id: int) -> FormQuestion:
    """The answers that have been given stay with their requests."""
    question = store.by_id(tx, question_id)
    if question is None or not actor.manages(question.path):
        raise NotFoundError(
            _(
                "there is no question %(question_id)s in a collection of yours",
                question_id=question_id,
            )
        )
    store.remove(tx, question.id)
    record(tx, actor, "question-removed", question.path, question=question.id, text=question.text)
    return question


def checked_answers(tx: Transaction, path: str, given: Mapping[int, str]) -> list[dict[str, Any]]:
    """The answers as they are stored."""
    asked, answers = asked_at(tx, path), []
    if unknown := given.keys() - {each.id for each in asked}:
        raise InputError(
            "answers: "
            + _(
                "the form for %(path)s has no question %(unknown)s", path=path, unknown=min(unknown)
            )
        )
    for question in asked:
        field = f"answers: “{question.text}”"
        answer = inputs.limited(given.get(question.id, ""), MAX_ANSWER, field)
        if not answer and question.required:
            raise InputError(f"{field} " + _("needs an answer"))
        if answer and question.choices and answer not in question.choices:
            raise InputError(f"{field} " + _("takes one of: %s") % ", ".join(question.choices))
        if answer:
            answers.append({"id": question.id, "question": question.text, "answer": answer})
    return answers


def parts_with_unanswered(tx: Transaction, request: Request, path: str) -> list[str]:
    """The parts of `path` whose own required questions were not on this request's form."""
    answered = {each["id"] for each in request.answers or ()}
    inside = store.inside(tx, path)
    return [q.path for q in inside if q.required and q.id not in answered and q.path != path]


def _line(text: str, field: str) -> str:
    return " ".join(inputs.limited(text, MAX_TEXT, field).split())
