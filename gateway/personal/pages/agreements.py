"""The page on which a reader accepts all outstanding agreements at once."""

from flask import Blueprint, render_template, request
from werkzeug import Response

from gateway.access import listing, visitor
from gateway.base import routes
from gateway.citing.acknowledgements import acknowledgement
from gateway.citing.citations import citation_of
from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from gateway.personal.own_access import outstanding_agreements
from gateway.rights import agreements

blueprint = Blueprint("agreements", __name__, url_prefix="/agreements")


@blueprint.get("/")
@needs(Permission.SIGNED_IN)
def outstanding() -> str | Response:
    paths, viewer = request.args.getlist("path"), visitor.viewer()
    onward = context.local_url(
        request.args.get("next"), routes.page_of(paths[0]) if paths else "/me/"
    )
    with context.reading() as (tx, actor):
        texts = outstanding_agreements(tx, viewer, paths)
        if not texts:
            return context.see_other(onward)
        seen = listing.look_at(tx, viewer, paths[0]) if len(paths) == 1 else None
        return render_template(
            "personal/agreements.html",
            texts=texts,
            stamp=agreements.stamp(texts),
            node=seen and seen.node,
            acknowledgement=seen and acknowledgement(tx, viewer, citation_of(tx, viewer, seen)),
            account=actor.account,
            today=tx.today,
            onward=onward,
        )


@blueprint.post("/")
@needs(Permission.SIGNED_IN)
def answer() -> str | Response:
    onward = context.local_url(request.values.get("next"), "/me/")
    if not context.says_yes("agree", "disagree"):
        return render_template("personal/disagreed.html", onward=onward)
    with context.writing() as (tx, actor):
        agreements.accept(tx, actor, request.form.get("texts", ""))
    return context.see_other(onward)


@blueprint.get("/<name>/<int:version>")
@needs(Permission.SIGNED_IN)
def version_of(name: str, version: int) -> str:
    with context.reading() as (tx, actor):
        return render_template(
            "personal/agreement_version.html", text=agreements.readable(tx, actor, name, version)
        )
