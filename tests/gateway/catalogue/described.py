"""Trees with any metadata, put straight into the store, and searches of them."""

from catalogue import Kind, Language, Record, Term
from gateway.tree import editing as tree
from gateway.tree.store import descriptions, nodes
from gateway.tree.store.descriptions import Description
from gateway.tree.store.nodes import NewNode
from policies.paths import parent_of


def describe(site, said):
    """`said` has a dictionary for each path, parents first. A name with a dot is a resource's."""
    with site.archive.write() as tx:
        source = descriptions.ensure_source(tx, tree.find(tx, "/"), "tests")
        for path, given in said.items():
            terms = dict(given)
            title, description = terms.pop("title", None), terms.pop("description", None)
            languages = tuple(Language(*each) for each in terms.pop("languages", ()))
            private = tuple(Term(*each) for each in terms.pop("private", ()))
            kind, type_ = (Kind.RESOURCE, "audio") if "." in path else (Kind.COLLECTION, None)
            parent = tree.find(tx, parent_of(path))
            new = NewNode(parent.id, path, str(kind), type_, None, title, description)
            public = tuple(Term(*each) for each in terms.items())
            record = Record(kind, languages=languages, terms=public, private_terms=private)
            stored = nodes.add(tx, [new])[path], source.id, path, "present", record.dumps()
            descriptions.save(tx, [Description(*stored)])


def searched(client, **query):
    return client.get("/api/v1/search", params=query).raise_for_status().json()


def paths(client, route="/api/v1/search", **query):
    """Of every page."""
    found, after = [], ""
    while after is not None:
        page = client.get(route, params=query | {"after": after}).raise_for_status().json()
        found, after = found + [item["path"] for item in page["items"]], page["next"]
    return found


def counts(answer):
    return {
        facet: {each["value"]: each["count"] for each in values}
        for facet, values in answer["facets"].items()
        if values
    }
