import shutil
from pathlib import Path
from unittest.mock import ANY

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.catalogue.samples import cmdi, corpus, envelope, imdi, oai, olac, resource, session
from tests.gateway.importing.deposits import COAST, bring, holdings, write

TREE = {
    "coast": None,
    "coast/muli": None,
    "coast/muli/muli.mp4": "video",
    "coast/tide": None,
    "coast/tide/tide.eaf": "annotation",
    "coast/tide/tide.wav": "audio",
}


@pytest.mark.parametrize("source", ["", "Corpusstructure/coast.imdi"])
def test_a_corpus_becomes_a_tree_whose_files_are_served_by_their_old_handles(site, source):
    report = bring(site, COAST, source=source)
    assert (report["collections"], report["resources"], report["notes"]) == (3, 3, [])
    assert holdings(site, "type") == TREE
    assert holdings(site, "title")["coast"] == "Coastal voices"
    handles = holdings(site, "handle")
    assert (handles["coast/tide"], all(handles.values())) == ("1839/00-S", True)
    site.damlr("level", "/c/coast/tide/tide.wav", "open")
    assert site.browser().get("/hdl/1839/00-T").text == "tide bytes"


def test_links_are_followed_however_they_are_written(site):
    folder = site.folder / "deposit"
    links = {
        "a b.wav": "m/a%20b.wav",
        "100%25.wav": "m/100%25.wav",
        "c.wav": "m\\c.wav",
        "d.wav": f"file:{folder}/x/../m/d.wav",
        "e.wav": (folder / "m/e.wav").as_uri(),
        "e\u0301.wav": "m/\u00e9.wav",
        "old.wav": "file:/data/corpora/old.wav",
    }
    files = {f"m/{name}": "x" for name in links}
    files["s.imdi"] = session("s", *map(resource, links.values()))
    bring(site, files, "--rewrite", f"file:/data/corpora/={folder}/m/")
    found = [
        Path(place).name for places in holdings(site, "locations").values() for place in places
    ]
    assert sorted(found) == sorted(links)


def test_what_is_absent_is_listed_as_missing_until_it_turns_up(site):
    files = {
        "c.imdi": corpus("c", "s.imdi", "later.imdi"),
        "s.imdi": session("s", resource("a.wav"), resource("", handle="hdl:1839/X")),
    }
    report = bring(site, files)
    assert report["missing"] == 3
    assert any("s.imdi, line 3: a.wav: no such file" in note for note in report["notes"])
    assert holdings(site, "missing") == {
        "c": False,
        "c/later": True,
        "c/s": False,
        "c/s/X": True,
        "c/s/a.wav": True,
    }
    assert "does not have it" in site.browser().get("/browse/c/c/s/a.wav").text
    site.damlr("level", "/c", "open")
    assert site.browser().get("/browse/c/c/s").text.count(">Missing<") == 2
    assert site.script().get("/api/v1/search?q=wav&openable=true").json()["items"] == []
    handles = holdings(site, "handle")
    assert bring(site, {"a.wav": "x", "later.imdi": session("other name")})["missing"] == 1
    assert holdings(site, "handle") == handles
    assert [path for path, missing in holdings(site, "missing").items() if missing] == ["c/s/X"]


@pytest.mark.parametrize("source", ["", "a.imdi"])
def test_a_cycle_is_cut_and_a_shared_session_has_one_rights_parent(site, source):
    files = {
        "a.imdi": corpus("a", "b.imdi", "c.imdi", "a.imdi"),
        "b.imdi": corpus("b", "s.imdi", "a.imdi"),
        "c.imdi": corpus("c", "s.imdi"),
        "s.imdi": session("s", resource("s.wav")),
        "s.wav": "x",
    }
    report = bring(site, files, source=source)
    assert list(holdings(site)) == ["a", "a/b", "a/b/s", "a/b/s/s.wav", "a/c"]
    assert any("links back to /c/a" in note for note in report["notes"])
    assert "/browse/c/a/b/s" in site.browser().get("/browse/c/a/c").text
    site.damlr("level", "/c/a/c", "open")
    assert site.script().get("/r/c/a/b/s/s.wav").status_code == 401

    bring(site, {"b.imdi": corpus("b")}, "--prune", source=source)
    assert site.browser().get("/browse/c/a/b/s").status_code == 200


@settings(max_examples=20)
@given(st.lists(st.lists(st.integers(0, 5), max_size=3), min_size=6, max_size=6))
def test_any_web_of_links_gives_each_document_once_and_the_same_again(site, links):
    name = f"web{len(site.json('ls', '/'))}"
    files = {
        f"{n}.imdi": corpus(f"n{n}", *(f"{other}.imdi" for other in others))
        for n, others in enumerate(links)
    }
    command = ["import", write(site, files, name), "--at", f"/{name}"]
    site.damlr(*command)
    paths = [path.replace("n", "").split("/") for path in holdings(site, at=f"/{name}")]
    assert sorted(path[-1] for path in paths) == list("012345")
    assert all(int(path[-1]) in links[int(path[-2])] for path in paths if len(path) > 1)
    assert site.json(*command)["differences"] == []


def test_a_link_that_is_taken_out_of_the_metadata_goes(site):
    files = {name: corpus(name[0], "s.imdi") for name in ("a.imdi", "b.imdi")}
    bring(site, files | {"s.imdi": session("s")})
    bring(site, {"b.imdi": corpus("b")})
    assert "/browse/c/a/s" not in site.browser().get("/browse/c/b").text


def test_a_catalogue_describes_the_corpus_that_links_to_it(site):
    catalogue = imdi(
        "<Catalogue><Name>c</Name><Description>Forty tapes</Description>"
        "<Access><Availability>By letter</Availability></Access></Catalogue>"
    )
    bring(site, {"a.imdi": catalogue, "c.imdi": corpus("c", catalogue="a.imdi")})
    page = site.browser().get("/browse/c/c").text
    assert (list(holdings(site)), "Forty tapes" in page, "By letter" in page) == (["c"], True, True)


def test_olac_makes_its_tree_from_is_part_of_and_requires_binds_no_rights(site):
    needs = "<dcterms:requires>sound</dcterms:requires>"
    records = [
        envelope("oai:x:text", olac("Text", "t.xml", part_of=["oai:x:na"], more=needs)),
        envelope("oai:x:sound", olac("Sound", "t.wav", part_of=["oai:x:na", "oai:x:all"])),
        envelope("oai:x:na", olac("Na", part_of=["all"])),
    ]
    listed = oai(f"<ListRecords>{''.join(records)}</ListRecords>")
    bring(site, {"list.xml": listed, "t.xml": "<TEXT/>", "t.wav": "x"})
    assert list(holdings(site)) == ["all", "all/na", "all/na/t.wav", "all/na/t.xml"]
    site.damlr("level", "/c/all/na/t.xml", "open")
    assert site.script().get("/r/c/all/na/t.xml").text == "<TEXT/>"
    record = site.script().get("/api/v1/record?path=/c/all/na/t.xml").json()
    assert record["goes_with"] == ["/c/all/na/t.wav"]
    assert "/browse/c/all/na/t.wav" in site.browser().get("/browse/c/all/na/t.xml").text


def test_nothing_is_put_below_a_file(site):
    records = envelope("f", olac("F", "f.wav")) + envelope("g", olac("G", "g.wav", part_of=["f"]))
    report = bring(site, {"list.xml": oai(records)})
    assert list(holdings(site)) == ["f.wav", "g.wav"]
    assert any("nothing can be part of it" in note for note in report["notes"])


def test_cmdi_links_by_path_or_by_handle(site):
    proxies = [("a", "Metadata", "a.cmdi"), ("b", "Metadata", "http://hdl.handle.net/1839/b")]
    files = {
        "top.cmdi": cmdi(proxies, "<Name>top</Name>"),
        "a.cmdi": cmdi([("r", "Resource", "a.wav")], "<Title>A</Title>"),
        "z.cmdi": cmdi([], "<Name>b</Name>", self_link="hdl:1839/B@format=cmdi"),
        "a.wav": "x",
    }
    assert bring(site, files)["missing"] == 0
    assert list(holdings(site)) == ["top", "top/a", "top/a/a.wav", "top/b"]


def test_names_and_handles_that_collide_are_kept_apart(site):
    files = {f"{n}.imdi": session("a/b", title=str(n), handle="hdl:1839/H") for n in (1, 2)}
    files["3.imdi"] = session("..", resource("x/a.wav"), resource("y/a.wav"))
    report = bring(site, files)
    handles = holdings(site, "handle")
    assert len(set(handles.values())) == 5
    assert (handles["a_b"], "_../a.wav" in handles) == ("1839/H", True)
    assert any("1839/H names another node" in note for note in report["notes"])
    assert bring(site)["unchanged"] == 5


def test_importing_again_updates_in_place_and_keeps_handles_and_rights(site):
    bring(site, COAST)
    site.damlr("grant", "/c/coast/tide", "U:ada", "R")
    handles = holdings(site, "handle")
    assert bring(site)["differences"] == []
    renamed = COAST["Metadata/tide.imdi"].replace("<Name>tide", "<Name>ebb").replace("song", "hymn")
    changes = {
        "Metadata/tide.imdi": renamed.replace("</Resources>", f"{resource('n.wav')}</Resources>")
    }
    expected = ["~ /c/coast/tide (title)", "+ /c/coast/tide/n.wav (missing)"]
    assert bring(site, changes, "--dry-run")["differences"] == expected
    assert holdings(site, "handle") == handles
    assert bring(site)["differences"] == expected
    assert handles.items() < holdings(site, "handle").items()
    assert "hymn" in holdings(site, "title")["coast/tide"]
    site.person("ada")
    assert site.script("ada").get("/r/c/coast/tide/tide.wav").text == "tide bytes"


def test_a_deposit_that_moves_on_disk_or_in_the_tree_is_still_the_same(site):
    bring(site, COAST)
    site.damlr("node", "move", "/c/coast/muli", "/elsewhere/muli")
    handles = holdings(site, "handle", "/")
    assert bring(site)["collections"] == 0
    site.damlr("node", "move", "/elsewhere/muli", "/c/coast/muli")
    moved = shutil.move(site.folder / "deposit", site.folder / "new")
    site.damlr("import", moved, "--at", "/c")
    assert set(holdings(site, "handle", "/").values()) == set(handles.values())
    assert holdings(site, "locations")["coast/muli/muli.mp4"] == [f"{moved}/Media/muli.mp4"]


def test_a_handle_follows_a_copied_file_but_never_serves_other_bytes(site):
    bring(site, COAST)
    site.damlr("level", "/c/coast/tide/tide.wav", "open")
    copied = write(site, COAST, "copied")
    assert site.json("import", copied, "--at", "/c")["notes"] == []
    assert site.browser().get("/hdl/1839/00-T").text == "tide bytes"

    altered = write(site, COAST | {"Media/tide.wav": "TIDE BYTES"}, "altered")
    assert "--new-versions" in site.damlr("import", altered, "--at", "/c").stderr
    assert "TIDE BYTES" not in site.browser().get("/hdl/1839/00-T").text
    site.damlr("import", altered, "--at", "/c", "--new-versions")
    assert site.json("import", altered, "--at", "/c")["notes"] == []
    handle = holdings(site, "handle")["coast/tide/tide.wav"]
    assert site.browser().get(f"/hdl/{handle}").text == "TIDE BYTES"
    assert site.browser().get("/hdl/1839/00-T").status_code == 410


def test_metadata_takes_over_files_that_came_as_a_plain_folder(site):
    bring(site, {"m/a.wav": "x"})
    handle = holdings(site, "handle")["m/a.wav"]
    bring(site, {"s.imdi": session("s", resource("m/a.wav", "Ask first"))})
    assert holdings(site, "handle") == {"m": ANY, "m/a.wav": handle, "s": ANY}
    assert "Ask first" in site.browser().get("/browse/c/m/a.wav").text
    assert "/browse/c/m/a.wav" in site.browser().get("/browse/c/s").text


def test_nothing_is_withdrawn_unless_asked_nor_while_a_file_is_unreadable(site):
    bring(site, COAST)
    (site.folder / "deposit/Metadata/muli.imdi").unlink()
    shorter = {"Corpusstructure/coast.imdi": corpus("coast", "../Metadata/tide.imdi")}

    def status():
        return site.browser().get("/browse/c/coast/muli/muli.mp4").status_code

    assert (bring(site, shorter)["gone"], status()) == (2, 200)
    assert (bring(site, {"x.imdi": "<"}, "--prune", status=1)["withdrawn"], status()) == (0, 200)
    assert (bring(site, {"x.imdi": session("x")}, "--prune")["withdrawn"], status()) == (2, 410)
    assert site.browser().get("/browse/c/coast/tide").status_code == 200


def test_a_malformed_file_is_named_with_its_line_and_the_rest_is_imported(site):
    half = f"<list>{olac('Good', 'g.wav')}{olac('Also', 'h.wav')}{olac('More', 'i.wav')}\n<"
    broken = {
        "Metadata/muli.imdi": session("muli", resource("a & b")),
        "half.xml": half,
        "z.xml": "?",
    }
    folder = write(site, COAST | broken)
    refused = site.damlr("import", folder, "--at", "/c", "--strict", status=1)
    assert site.json("ls", "/") == []
    for where in ("muli.imdi, line 3", "half.xml, line 2", "z.xml, line 1"):
        assert f"{where}: not well-formed" in refused.stderr
    site.damlr("import", folder, "--at", "/c", status=1)
    assert list(holdings(site)) == [path for path in TREE if not path.endswith("mp4")]


def test_files_that_no_record_describes_are_reported_and_can_be_had_as_they_are(site):
    files = {"s.imdi": session("s"), "notes.txt": "x"}
    assert "notes.txt" in bring(site, files)["notes"][0]
    site.damlr("import", site.folder / "deposit", "--at", "/plain", "--format", "files")
    assert list(holdings(site, at="/plain")) == ["notes.txt", "s.imdi"]


def test_a_chain_deeper_than_the_tree_allows_imports_nothing(site):
    folder = write(site, {f"{n}.imdi": corpus("n", f"{n + 1}.imdi") for n in range(70)})
    assert "levels deep" in site.damlr("import", folder, "--at", "/c", status=2).stderr
    assert site.json("ls", "/") == []


def test_a_source_that_is_not_there_is_bad_input(site):
    assert "no file" in site.damlr("import", site.folder / "no", "--at", "/c", status=2).stderr


def test_markup_in_metadata_is_shown_as_text(site):
    text = "&lt;script&gt;alert(1)&lt;/script&gt;"
    more = f"<dc:subject>{text}</dc:subject><dc:language>{text}</dc:language>"
    bring(site, {"r.xml": olac(text, "a.wav", access=text, more=more)})
    for route in ("/browse/c/a.wav", "/search?q=alert"):
        page = site.browser().get(route).text
        assert ("<script>alert" in page, text in page) == (False, True)
