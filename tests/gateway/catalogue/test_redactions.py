"""No redacted value appears on any public route."""

import re
from contextlib import closing
from itertools import product

import pytest

from gateway.catalogue import index
from gateway.catalogue.publishing import FORMATS
from gateway.copies.metadata import public_descriptions
from gateway.doors.permissions import Permission, need_of
from gateway.tree.store import nodes
from tests.gateway.catalogue.marked import FILES, SECRET_WORDS, leaks_in
from tests.gateway.importing.deposits import bring, holdings
from tests.site import Site

_SIGNED_IN = (Permission.SIGNED_IN, Permission.MANAGER, Permission.ADMINISTRATOR)
_VARIABLE = re.compile(r"<(?:[^:>]+:)?(\w+)>")


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    with closing(Site(tmp_path_factory.mktemp("marked"))) as site:
        bring(site, FILES)
        site.damlr("level", "/c", "open")
        index.catch_up(site.archive)
        yield site


def nodes_of(site):
    with site.archive.read() as tx:
        found = nodes.by_paths(tx, [f"/c/{path}" for path in holdings(site)])
    return [found[path] for path in sorted(found)]


def addresses(rule, node):
    """The route, with each of its variables pointing at the node in every way that it might."""
    prefix, _, suffix = node.handle.partition("/")
    choices = {
        "path": [node.path[1:]],
        "handle": [node.handle],
        "suffix": [suffix],
        "prefix": [prefix, *FORMATS],
    }
    names = _VARIABLE.findall(rule.rule)
    for values in product(*(choices.get(name, [str(node.id)]) for name in names)):
        chosen = dict(zip(names, values, strict=True))
        yield _VARIABLE.sub(lambda found, chosen=chosen: chosen[found[1]], rule.rule)


def test_no_route_of_the_application_shows_a_redacted_value(marked):
    marked.person("anna")
    rules = [rule for rule in marked.app.url_map.iter_rules() if "GET" in rule.methods]
    rules = [rule for rule in rules if "logout" not in rule.rule]
    every, seen = nodes_of(marked), set()
    assert len(every) == 9
    assert [node.kind for node in every[:2]] == ["collection", "resource"]
    visitor, anna = (marked.browser(user, follow_redirects=False) for user in (None, "anna"))
    for rule in rules:
        permission = need_of(marked.app.view_functions[rule.endpoint]).permission
        client = anna if permission in _SIGNED_IN else visitor
        is_about_a_node = bool(rule.arguments) and permission not in _SIGNED_IN
        # A route that needs a role, or knows neither a collection nor a file, is left after those.
        for number, node in enumerate(every):
            replies = [client.get(url, params={"path": node.path}) for url in addresses(rule, node)]
            for reply in replies:
                assert leaks_in(f"{reply.headers} {reply.text}") == [], reply.url
                seen.update(re.findall(r"\bV[a-z]+", reply.text))
            is_about_a_node |= any(e.is_success and node.name in e.text for e in replies)
            if permission in _SIGNED_IN[1:] or (number and not is_about_a_node):
                break
    assert {"Vtask", "Vcmditask", "Vattic", "Vchinese", "Vunknown"} <= seen


def test_no_harvest_shows_a_redacted_value(marked):
    client = marked.script()
    for prefix in FORMATS:
        harvest = client.get(f"/oai?verb=ListRecords&metadataPrefix={prefix}").text
        assert "Vtitle" in harvest
        assert leaks_in(harvest) == [], prefix
    assert leaks_in(client.get("/oai?verb=ListSets").text) == []


def test_no_handle_record_shows_a_redacted_value_in_any_format(marked):
    client = marked.script()
    for node, accept in product(nodes_of(marked), ("application/x-cmdi+xml", "text/html")):
        for route in (f"/api/handles/{node.handle}", f"/hdl/{node.handle}"):
            reply = client.get(route, headers={"Accept": accept}, follow_redirects=True)
            assert leaks_in(reply.text) == [], route


def test_a_search_for_a_redacted_value_finds_and_counts_what_one_for_nonsense_does(marked):
    client = marked.script()
    words = SECRET_WORDS | {"1931", "5550", "0987"}
    assert len(words) > 25
    assert client.get("/api/v1/search?q=Vdescription").json()["items"]
    assert leaks_in(client.get("/search?q=Vdescription").text) == []
    nothing = client.get("/api/v1/search?q=nonsense").json()
    for word in words:
        assert client.get("/api/v1/search", params={"q": word}).json() == nothing, word
    assert client.get("/api/v1/search?q=qx*").json() == nothing


def test_a_partner_gets_no_redacted_value(marked):
    with marked.archive.read() as tx:
        fed = repr(public_descriptions(tx, [node.id for node in nodes_of(marked)]))
    assert "Vpseudonym" in fed
    assert leaks_in(fed) == []
