"""A manager is told only the number of the people whom they may not list."""

import json

import pytest

from gateway.previews import readers

SONGS = "/corpus/songs"
SECRETS = ("zelda", "yann", "inner", "secret.example")


@pytest.fixture
def site_with_secrets(managed):
    """Otto's group has Zelda, and Yann through an inner group."""
    attributes = {"classes": ["phonetics"]}
    managed.person("MPI_LA:zelda", scopes=["mpi.nl"], attributes=attributes)
    managed.change("otto", "add-members", group="Inner", at="/other", members=["U:yann"])
    members = ["MPI_LA:zelda", "G:Inner", 'U:domain="secret.example"']
    managed.change("otto", "add-members", group="Theirs", at="/other", members=members)
    managed.change("mona", "add-members", group="Ours", at="/corpus", members=["U:anna"])
    managed.change("mona", "grant", path="/corpus/stories", subjects="G:Ours")
    return managed


def leaked(answer):
    return [each for each in SECRETS if each in json.dumps(answer).lower()]


def counted(lines):
    return sum(each["people"] for each in lines if each["kind"] == "others")


def all_readers(site, user, path, limit=100):
    found, query = [], {"path": path, "limit": limit}
    while True:
        page = site.script(user).get("/api/v1/readers", params=query).json()
        assert len(page["items"]) <= limit
        found += page["items"]
        if not page["next"]:
            return found
        query["after"] = page["next"]


@pytest.mark.parametrize(
    ("kind", "fields", "people"),
    [
        ("grant", {"path": SONGS, "subjects": "G:Theirs"}, 2),
        ("grant", {"path": SONGS, "subjects": 'U:domain="mpi.nl"'}, 1),
        ("add-members", {"group": "Ours", "members": ["G:Theirs"]}, 2),
        ("add-members", {"group": "Ours", "members": ["A:classes=phonetics scope=mpi.nl"]}, 1),
    ],
)
def test_a_preview_and_the_readers_count_those_who_come_in_from_elsewhere(
    site_with_secrets, kind, fields, people
):
    site = site_with_secrets
    result = site.change("mona", kind, preview=True, **fields)
    assert (leaked(result), counted(result["effects"])) == ([], people)
    result = site.change("admin", kind, preview=True, **fields)
    assert "zelda" in leaked(result)
    assert counted(result["effects"]) == 0

    site.change("mona", kind, **fields)
    found = all_readers(site, "mona", "/corpus")
    assert (leaked(found), counted(found)) == ([], people)
    assert "INL_LA:anna" in [each["who"] for each in found]
    assert "zelda" in leaked(all_readers(site, "admin", "/corpus"))
    page = site.browser("mona").get("/manage/readers?path=/corpus").text
    assert leaked(page) == []
    assert f"{people} other pe" in page

    result = site.change("mona", "withdraw", preview=True, path="/corpus")
    assert (leaked(result), counted(result["effects"])) == ([], people)


def test_somebody_whom_a_manager_names_is_listed_and_not_counted_too(site_with_secrets):
    subjects = "G:Theirs,G:Ours,U:MPI_LA:zelda"
    result = site_with_secrets.change("mona", "grant", preview=True, path=SONGS, subjects=subjects)
    assert [(each["who"], each["people"], each["gains"]) for each in result["effects"]] == [
        ("Ours", None, 2),
        ("Theirs", None, 2),
        ("INL_LA:anna", None, 2),
        ("MPI_LA:zelda", None, 2),
        ("", 1, 2),
    ]


@pytest.mark.parametrize("limit", [1, 100])
def test_every_page_of_readers_is_reached_and_nobody_is_counted_twice(
    site_with_secrets, monkeypatch, limit
):
    monkeypatch.setattr(readers, "COUNTED_AT_ONCE", 1)
    site_with_secrets.change("mona", "grant", path=SONGS, subjects="G:Theirs")
    found = all_readers(site_with_secrets, "mona", SONGS, limit)
    assert [(e["people"], e["resources"]) for e in found if e["kind"] == "others"] == [(1, 2)] * 2


def test_the_rules_of_a_required_resource_elsewhere_stay_out_of_sight(site_with_secrets):
    site = site_with_secrets
    song = site.json("ls", SONGS)[0]["path"]
    site.damlr("resource", "require", song, "/other/notes.txt")
    site.damlr("level", SONGS, "registered")
    site.change("otto", "grant", path="/other", subjects="U:MPI_LA:zelda,G:Inner")
    site.change("otto", "grant", path="/other", subjects="G:Inner", rights="DENY")
    assert leaked(all_readers(site, "mona", SONGS)) == []
    assert leaked(site.change("mona", "withdraw", preview=True, path=SONGS)) == []
    query = {"path": song, "user": "yann"}
    rules = [
        site.script(user).get("/api/v1/explanation", params=query).json()["rule"]
        for user in ("mona", "admin")
    ]
    assert rules == [None, "/other: G:Inner DENY"]
