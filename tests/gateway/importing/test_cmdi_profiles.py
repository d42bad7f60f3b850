"""Importing CMDI with and without its profile's schema, and again after it was misread."""

import pytest

from catalogue.cmdi import reader
from tests.catalogue.test_cmdi import DUTCH, IN_DUTCH, nested, of_profile, schema

FILES = [("a", "Resource", "a.wav")]


def deposit(folder, text):
    folder.mkdir()
    (folder / "a.wav").write_text("sound")
    (folder / "tide.cmdi").write_text(text)
    return folder


def listed(site):
    return {each["path"]: each for each in site.json("ls", "/c", "--recursive")}


def may_read(site, path):
    return site.script().get(f"/r{path}").status_code == 200


@pytest.mark.parametrize("where", ["beside", "named"])
def test_a_schema_is_used_where_it_is_at_hand(site, tmp_path, where):
    folder = deposit(tmp_path / "in", of_profile(IN_DUTCH, proxies=FILES))
    (tmp_path / "profiles").mkdir()
    ((folder if where == "beside" else tmp_path / "profiles") / "p.xsd").write_text(schema(DUTCH))
    more = ["--profiles", tmp_path / "profiles"] if where == "named" else []
    report = site.json("import", folder / "tide.cmdi", "--at", "/c", *more)
    assert listed(site)["/c/tide"]["title"] == "Tide"
    assert report["unmapped"] == {"Bundle/Name": 1}


def test_what_could_not_be_mapped_is_reported(site, tmp_path):
    folder = deposit(tmp_path / "in", of_profile(nested("Title=Tide", "Tempo=slow"), proxies=FILES))
    result = site.damlr("import", folder, "--at", "/c")
    assert "could not be mapped to the catalogue: Bundle/Tempo (1 ×)" in result.stderr


def test_a_restriction_that_only_the_schema_showed_outlasts_the_schema(site, tmp_path):
    folder = deposit(tmp_path / "in", of_profile(IN_DUTCH, proxies=FILES))
    (folder / "p.xsd").write_text(schema(DUTCH))
    site.damlr("import", folder, "--at", "/c")
    site.damlr("level", "/c", "open")
    assert not may_read(site, "/c/tide/a.wav")
    (folder / "p.xsd").unlink()
    site.damlr("import", folder, "--at", "/c")
    assert not may_read(site, "/c/tide/a.wav")


@pytest.mark.parametrize("records", [1, 2])
def test_a_node_under_a_misread_name_keeps_its_handle_and_gains_no_reader(
    site, tmp_path, monkeypatch, records
):
    text = of_profile(nested("TextTitle=Tide", "Author/Name=Pat"), proxies=FILES)
    other = of_profile(nested("Name=other"))
    folder = deposit(tmp_path / "in", text if records == 1 else f"<all>{text}{other}</all>")
    correct = reader.read

    def as_first_released(*arguments):
        for record in correct(*arguments):
            name = record.name or "Pat"
            yield record._replace(name=name, title=name, terms=(), key_name=None)

    with monkeypatch.context() as patch:
        patch.setattr(reader, "read", as_first_released)
        site.damlr("import", folder, "--at", "/c")
    site.damlr("level", "/c", "open")
    site.damlr("level", "/c/Pat", "restricted")
    before = listed(site)
    site.damlr("import", folder, "--at", "/c", "--prune")
    after = listed(site)
    assert after["/c/Pat"]["title"] == "Tide"
    assert [(p, e["handle"]) for p, e in after.items()] == [
        (p, e["handle"]) for p, e in before.items()
    ]
    assert not may_read(site, "/c/Pat/a.wav")
