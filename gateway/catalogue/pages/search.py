"""Searching the federation's catalogue, and browsing partners' trees."""

from flask import Blueprint, render_template, request

from gateway.access import visitor
from gateway.base.errors import InputError
from gateway.base.inputs import row_number
from gateway.catalogue import index, partner_trees, search
from gateway.catalogue.search import Query
from gateway.catalogue.search_words import names_of
from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from policies.names import RESOURCE_TYPES

RESULTS_PER_PAGE = 25
ENTRIES_PER_PAGE = 100

blueprint = Blueprint("search", __name__)
blueprint.add_app_template_filter(names_of, "language_names")


@blueprint.get("/search")
@needs(Permission.DECISION)
def results() -> tuple[str, int]:
    given = {name: request.args.get(name, "").strip() for name in ("q", *Query._fields[1:])}
    query = Query(
        given["q"], given["archive"], given["language"], given["type"], given["openable"] == "true"
    )
    viewer, found, after, error = visitor.viewer(), list[search.Result](), None, None
    index.catch_up_briefly(context.archive())
    with context.archive().read() as tx:
        try:
            found, after = search.search(
                tx, viewer, query, request.args.get("after", ""), RESULTS_PER_PAGE
            )
        except InputError as fault:
            error = fault
        partners = partner_trees.trees(tx)
    asked = {name: value for name, value in given.items() if value}
    page = render_template(
        "catalogue/search.html",
        query=query,
        results=found,
        next_page=after and context.with_query("/search", **asked, after=after),
        error=error,
        partners=partners,
        names={tree.archive: tree.name for tree in partners},
        types=RESOURCE_TYPES,
    )
    return page, 400 if error else 200


@blueprint.get("/partners/<archive>/")
@blueprint.get("/partners/<archive>/<int:number>")
@needs(Permission.PUBLIC)
def partner_entry(archive: str, number: int | None = None) -> str:
    after_id = row_number(request.args.get("after", ""))
    with context.archive().read() as tx:
        tree = partner_trees.find_tree(tx, archive)
        entry = None if number is None else partner_trees.find(tx, tree, number)
        children = partner_trees.children(tx, tree, number, after_id, ENTRIES_PER_PAGE + 1)
        is_partner = partner_trees.takes_baskets(tx, tree)
        ancestors = partner_trees.ancestors(tx, entry) if entry else []
    return render_template(
        "catalogue/partner.html",
        tree=tree,
        entry=entry,
        is_partner=is_partner,
        ancestors=ancestors,
        children=children[:ENTRIES_PER_PAGE],
        has_more=len(children) > ENTRIES_PER_PAGE,
    )
