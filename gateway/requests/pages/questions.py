"""The page on which a manager chooses a collection's own questions."""

from flask import Blueprint, flash, render_template, request
from werkzeug import Response

from gateway.base.i18n import _
from gateway.doors import context, forms
from gateway.doors.error_pages import FORM_ERRORS, status_of
from gateway.doors.permissions import Permission, needs
from gateway.requests import questions
from gateway.tree import editing as tree
from policies.paths import ROOT

PAGE = "/manage/requests/questions"

blueprint = Blueprint("request_questions", __name__, url_prefix=PAGE)


@blueprint.get("")
@needs(Permission.MANAGER)
def show(error: Exception | None = None) -> str:
    with context.reading() as (tx, actor):
        node = tree.managed_node(tx, actor, request.values.get("path", ROOT))
        asked = questions.asked_at(tx, node.path)
    return render_template("requests/questions.html", node=node, questions=asked, error=error)


@blueprint.post("")
@needs(Permission.MANAGER)
def add() -> Response | tuple[str, int]:
    try:
        new = forms.checked(
            questions.NewQuestion,
            request.form,
            text=request.form.get("text", ""),
            required="optional" not in request.form,
            choices=list(filter(str.strip, request.form.get("choices", "").splitlines())),
        )
        with context.writing() as (tx, actor):
            added = questions.add(tx, actor, new)
    except FORM_ERRORS as error:
        return show(error), status_of(error)
    flash(_("The question is on the form."))
    return context.see_other(context.with_query(PAGE, path=added.path))


@blueprint.post("/<int:question_id>/remove")
@needs(Permission.MANAGER)
def remove(question_id: int) -> Response:
    with context.writing() as (tx, actor):
        removed = questions.remove(tx, actor, question_id)
    flash(_("The question is no longer asked."))
    return context.see_other(context.with_query(PAGE, path=removed.path))
