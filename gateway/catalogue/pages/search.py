"""Searching the federation's catalogue, and browsing partners' trees."""

from collections.abc import Mapping
from typing import NamedTuple

from flask import Blueprint, render_template, request

from gateway.access import listing, visitor
from gateway.base.errors import InputError
from gateway.base.inputs import row_number
from gateway.catalogue import index, partner_trees
from gateway.catalogue.facet_counts import FacetValue
from gateway.catalogue.facets import FACETS
from gateway.catalogue.language_names import names_of
from gateway.catalogue.listed import Listed, archive_names, highlighted, listed
from gateway.catalogue.search import Order, Query, Search
from gateway.catalogue.search_words import sort_key
from gateway.database import Transaction
from gateway.doors import context
from gateway.doors.permissions import Permission, needs
from policies.paths import ROOT

RESULTS_PER_PAGE = 25
ENTRIES_PER_PAGE = 100
FEW_VALUES = 9  # of a facet. The last gives way to a link to all of them.
ALL_VALUES = 2000

blueprint = Blueprint("search", __name__)
blueprint.add_app_template_filter(names_of, "language_names")
blueprint.add_app_template_filter(highlighted)


class _Found(NamedTuple):
    entries: list[Listed]
    after: str | None
    total: int
    is_exact: bool
    facets: dict[str, list[FacetValue]]
    scope: str  # the title of the collection that was searched
    is_building: bool


def query_in(form: Mapping[str, str]) -> Query:
    """With no words and no filter, it asks for the whole catalogue."""
    asked = _asked(form)
    filters = {facet: asked[facet] for facet in FACETS if facet in asked}
    return Query(asked.get("q", ""), filters, asked.get("path", ROOT), "openable" in asked)


def _asked(form: Mapping[str, str]) -> dict[str, str]:
    given = {name: form.get(name, "").strip() for name in ("q", "path", *FACETS)}
    given["openable"] = "true" * (form.get("openable") == "true")
    return {name: value for name, value in given.items() if value}


@blueprint.get("/search")
@needs(Permission.DECISION)
def results() -> tuple[str, int]:
    asked, found, error = _asked(request.args), None, None
    chosen = request.args.get("order") if request.args.get("order") in ("match", "title") else None
    order: Order = "match" if chosen == "match" or ("q" in asked and not chosen) else "title"
    whole_facet = request.args.get("all") if request.args.get("all") in FACETS else None
    viewer = visitor.viewer()
    index.catch_up_briefly(context.archive())
    with context.archive().read() as tx:
        try:
            found = _find(tx, viewer, order, whole_facet)
        except InputError as fault:
            error = fault
        archives = archive_names(tx)
    kept = {**asked, "order": chosen}
    page = render_template(
        "catalogue/search.html",
        asked=asked,
        filters={name: value for name, value in asked.items() if name != "q"},
        changed=lambda **changes: context.with_query("/search", **kept | changes),
        order=order,
        found=found,
        whole_facet=whole_facet,
        most_values=ALL_VALUES if whole_facet else FEW_VALUES,
        error=error,
        archives=archives,
    )
    return page, 400 if error else 200


def _find(tx: Transaction, viewer: listing.Viewer, order: Order, whole_facet: str | None) -> _Found:
    query = query_in(request.args)
    search = Search(tx, viewer, query)
    if whole_facet:
        shown, after, facets = [], None, search.facets([whole_facet], ALL_VALUES)
        facets[whole_facet].sort(key=lambda each: sort_key(each.value))
    else:
        matches, after = search.page(order, request.args.get("after", ""), RESULTS_PER_PAGE)
        shown, facets = listed(tx, viewer, matches), search.facets(FACETS, FEW_VALUES)
    scope = listing.look_at(tx, viewer, query.path).node.label
    return _Found(shown, after, search.total, search.is_exact, facets, scope, index.is_building(tx))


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
