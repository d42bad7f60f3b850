"""A person's grants and outstanding agreements, and their export."""

import random

from gateway.access.listing import Viewer
from gateway.accounts import managing as accounts
from gateway.personal import own_access
from gateway.rights.subjects import subject_of
from tests.site import SAMPLE

PATHS = ["/corpus", "/corpus/songs", "/corpus/stories", *(f"/corpus/{name}" for name in SAMPLE)]


def test_grants_come_in_pages_without_what_is_hidden(corpus):
    corpus.person("anna")
    corpus.damlr("group", "add", "Team", "U:anna")
    for number, path in enumerate(PATHS):
        corpus.damlr("grant", path, "U:anna" if number % 2 else "G:Team", "R")
    corpus.damlr("node", "set", "/corpus/songs", "--hidden")
    corpus.damlr("level", "/corpus/songs", "closed")
    script, found, after = corpus.script("anna"), [], ""
    while after is not None:
        page = script.get("/api/v1/me/grants", params={"limit": 2, "after": after}).json()
        found, after = found + [each["path"] for each in page["items"]], page["next"]
    assert found == sorted(path for path in PATHS if "songs" not in path)
    later = corpus.browser("anna").get("/me/?start=7").text
    assert ("words.lift" in later, "flood.wav" in later) == (True, False)


def test_outstanding_agreements_are_those_of_each_grant(corpus):
    chance, admin = random.Random(1), corpus.script("admin")
    corpus.person("anna")
    for number in range(12):
        path, name = chance.choice(PATHS), f"text{number}"
        admin.post("/api/v1/texts", json={"name": name, "text": name}).raise_for_status()
        corpus.damlr("grant", path, "U:anna", "R", "--declaration", name)
        if number % 3 == 0:
            corpus.damlr("node", "set", chance.choice(PATHS[:3]), "--conduct", name)
        if number == 5:
            corpus.person("anna")
            corpus.damlr("level", "/corpus/songs", "closed")
        with corpus.archive.read() as tx:
            viewer = Viewer(subject_of(tx, accounts.find(tx, "anna")))
            paths = [each.path for each in own_access.grants_of(tx, viewer)]
            each_asked = own_access.outstanding_agreements(tx, viewer, paths)
            assert own_access.outstanding_agreements(tx, viewer) == each_asked
            assert own_access.has_outstanding(tx, viewer) == bool(each_asked)


def test_an_account_page_offers_the_export(managed):
    admin, url = managed.browser("admin"), "/manage/accounts/INL_LA%3Aanna/export"
    assert url in admin.get("/manage/accounts/INL_LA:anna").text
    assert admin.get(url).json()["account"]["email"] == "anna@example.org"
