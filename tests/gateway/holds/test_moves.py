"""`damlr node move`, and what comes after it."""

import pytest

from tests.catalogue.samples import resource, session
from tests.databases import run_sql
from tests.gateway.holds.looking import OPEN, again, held, listed, put, readable
from tests.gateway.importing.deposits import bring
from tests.portal import portal


@pytest.mark.parametrize(
    "shutting",
    [
        "level /corpus/songs closed",
        "level /corpus/songs registered --type audio",
        "withdraw /corpus/songs",
        "grant /corpus/songs G:Guest DENY",
    ],
)
def test_a_move_out_of_a_stricter_place_is_held(archive, shutting):
    archive.damlr(*shutting.split())
    said = archive.damlr("node", "move", "/corpus/songs/lullaby.wav", "/corpus/new/l.wav")
    assert "/corpus/new/l.wav is held" in said.stderr
    assert readable(archive) == set()
    archive.damlr("held", "release", "/corpus/new/l.wav")
    assert readable(archive) == OPEN


def test_a_move_that_lets_nobody_gain_is_not_held(archive):
    archive.damlr("node", "move", "/corpus/sacred", "/corpus/songs/sacred")
    archive.damlr("node", "move", "/corpus/songs", "/corpus/lieder")
    assert (held(archive), readable(archive)) == ({}, OPEN)


def test_a_grant_at_the_new_place_does_not_reach_what_is_restricted_inside(archive):
    archive.person("ada")
    archive.damlr("level", "/corpus/songs/lullaby.wav", "restricted")
    archive.deposit({"x.txt": b"x"}, "/corpus/hers")
    archive.damlr("grant", "/corpus/hers", "U:ada", "R")
    archive.damlr("node", "move", "/corpus/songs", "/corpus/hers/songs")
    assert readable(archive, "ada") == {b"x"}


def test_what_leaves_a_hidden_collection_stays_hidden(archive):
    archive.damlr("node", "set", "/corpus/sacred", "--hidden")
    archive.damlr("node", "move", "/corpus/sacred/oath.wav", "/corpus/oath.wav")
    assert archive.script().get("/r/corpus/oath.wav").status_code == 404


@pytest.mark.parametrize("remembers_folders", [True, False])
@pytest.mark.parametrize(
    ("moved", "to", "new_at"),
    [
        ("/corpus/sacred", "/corpus/songs/secret", "/corpus/songs/secret"),
        ("/corpus/sacred", "/elsewhere", "/elsewhere"),
        ("/corpus/sacred/oath.wav", "/elsewhere.wav", "/corpus/sacred"),
        ("/corpus", "/all/corpus", "/all/corpus/sacred"),
    ],
)
def test_a_folder_can_be_imported_again_after_a_move(archive, moved, to, new_at, remembers_folders):
    archive.damlr("node", "move", moved, to)
    if not remembers_folders:
        run_sql(archive, "DELETE FROM imported_folders")
    before = listed(archive).keys()
    put(archive.storage / "sacred/new.wav", b"new, and as secret as its folder")
    assert again(archive)["unchanged"] == 4
    assert listed(archive).keys() - before == {f"{new_at}/new.wav"}
    assert readable(archive) == OPEN


def test_a_folder_whose_move_is_forgotten_gets_its_new_files_held(archive):
    archive.damlr("node", "move", "/corpus/sacred", "/corpus/songs/secret")
    for table in ("imported_folders", "former_places"):
        run_sql(archive, f"DELETE FROM {table}")
    put(archive.storage / "sacred/new.wav", b"new, and as secret as its folder")
    assert again(archive)["held"]
    assert readable(archive) == OPEN


def test_the_same_folder_at_another_place_is_still_refused(archive):
    refusal = archive.damlr("import", archive.storage, "--at", "/twice", status=2)
    assert "belongs to /corpus/" in refusal.stderr
    assert "/twice" not in listed(archive)


def test_metadata_can_be_imported_again_after_its_collection_has_moved(site):
    bring(site, {"s.imdi": session("s", resource("a.wav")), "a.wav": "a"})
    site.damlr("node", "move", "/c", "/d")
    bring(site, {"t.imdi": session("t")})
    assert list(listed(site)) == ["/d", "/d/s", "/d/s/a.wav", "/d/t"]


@pytest.fixture
def mounted(site):
    with portal() as site.portal:
        site.damlr("mount", "/lex", site.portal.url)
        site.damlr("level", "/lex", "open")
        site.damlr("mount", "/lex/staff", f"{site.portal.url}/staff")
        site.damlr("level", "/lex/staff", "closed")
        site.damlr("resource", "add", "/lex/old.html", f"{site.portal.url}/old.html")
        site.damlr("withdraw", "/lex/old.html")
        yield site


def statuses(site, *paths):
    script = site.script()
    through = [script.get(f"/r{path}").status_code for path in paths]
    asked = [script.get("/auth", headers={"X-Forwarded-Uri": path}).status_code for path in paths]
    assert through == asked
    return through


def test_the_old_address_at_a_portal_goes_on_obeying_a_moved_node(mounted):
    mounted.damlr("node", "move", "/lex/staff", "/staff")
    mounted.damlr("node", "move", "/lex/old.html", "/attic/old.html")
    old = "/lex/staff/x", "/lex/STAFF;a/x", "/lex/staff%2Fx", "/lex/old.html", "/lex/other"
    assert statuses(mounted, *old) == [403, 403, 403, 410, 200]
    mounted.damlr("node", "move", "/lex", "/words")
    mounted.damlr("node", "move", "/staff", "/attic/staff")
    assert statuses(mounted, "/words/staff/x", "/words/old.html", "/words/x") == [403, 410, 200]
    mounted.damlr("node", "move", "/attic/staff", "/words/staff")
    mounted.damlr("level", "/words/staff", "open")
    assert statuses(mounted, "/words/staff/x") == [200]


def test_the_front_obeys_an_old_address_too(mounted):
    with mounted.serving():
        script = mounted.script(live=True)
        mounted.damlr("node", "move", "/lex/staff", "/staff")
        assert [script.get(f"/r/lex/{name}/x").status_code for name in ("a", "staff") * 2] == [
            200,
            403,
        ] * 2


def test_what_is_mounted_at_an_old_address_is_held_and_then_free_of_it(mounted):
    mounted.damlr("node", "move", "/lex/staff", "/staff")
    assert "is held" in mounted.damlr("mount", "/lex/staff", f"{mounted.portal.url}/new").stderr
    mounted.damlr("held", "release", "/lex/staff")
    assert statuses(mounted, "/lex/staff/x") == [200]


def test_a_second_address_does_not_open_a_portals_shut_pages(mounted):
    url = mounted.portal.url
    mounted.damlr("level", "/", "open")
    mounted.damlr("mount", "/harmless", f"{url}/public")
    mounted.damlr("mount", "/again", url)
    mounted.damlr("mount", "/inner", f"{url}/staff/inner")
    mounted.damlr("resource", "add", "/page.html", f"{url}/staff/page.html")
    mounted.damlr("mount", "/lex", url, "--post-reads")
    assert list(held(mounted)) == ["/again", "/inner", "/page.html"]


def test_an_open_node_does_not_open_the_page_that_it_is_moved_over(mounted):
    mounted.deposit({"x.txt": b"x"}, "/free")
    mounted.damlr("level", "/free", "open")
    mounted.damlr("level", "/lex", "registered")
    mounted.damlr("node", "move", "/free", "/lex/members")
    assert statuses(mounted, "/lex/members/list") == [403]
