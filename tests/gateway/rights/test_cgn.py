"""The access table of the Spoken Dutch Corpus (DAM-LR report, appendix H), as rules."""

import pytest

FOLDERS = {
    "CgnFullLicence": "",
    "CgnAnnot": "/annot",
    "CgnAnnotXml": "/annot/xml",
    "CgnBptfon": "/annot/xml/bpt-fon",
    "CgnBptfonCompa": "/annot/xml/bpt-fon/comp-a",
    "CgnBptfonCompaNl": "/annot/xml/bpt-fon/comp-a/nl",
    "CgnBptfonCompaVl": "/annot/xml/bpt-fon/comp-a/vl",
    "CgnPri": "/annot/xml/pri",
    "CgnPriCompaNl": "/annot/xml/pri/comp-a/nl",
    "CgnPriCompaVl": "/annot/xml/pri/comp-a/vl",
    "CgnPriCompoNl": "/annot/xml/pri/comp-o/nl",
    "CgnTigCompoVl": "/annot/xml/tig/comp-o/vl",
    "CgnAnnotText": "/annot/text",
    "CgnAwd": "/annot/text/awd",
    "CgnAwdCompa": "/annot/text/awd/comp-a",
    "CgnAwdCompaNl": "/annot/text/awd/comp-a/nl",
    "CgnAwdCompaVl": "/annot/text/awd/comp-a/vl",
    "CgnFon": "/annot/text/fon",
    "CgnWrdCompoVl": "/annot/text/wrd/comp-o/vl",
    "CgnLexicon": "/lexicon",
    "CgnFreqlists": "/lexicon/freqlists",
    "CgnLexText": "/lexicon/text",
    "CgnLexXml": "/lexicon/xml",
}
FILES = [f"{folder}/file.txt" for folder in FOLDERS.values()]


@pytest.fixture
def cgn(site):
    site.deposit({name[1:]: b"words" for name in FILES}, "/cgn")
    lines = [f"/cgn{folder}: G:{group} R" for group, folder in FOLDERS.items()]
    (site.folder / "rules.txt").write_text("\n".join(["/cgn: G:Guest -", *lines]))
    site.damlr("rules", "load", site.folder / "rules.txt")
    return site


def readable(site, user):
    if user:
        site.person(user)
    with site.script(user) as client:
        return {name for name in FILES if client.get(f"/r/cgn{name}").status_code == 200}


def below(*folders):
    return {name for name in FILES for folder in folders if name.startswith(f"{folder}/")}


def test_each_group_reads_its_folder_and_no_more(cgn):
    for group, folder in FOLDERS.items():
        cgn.damlr("group", "add", group, f"U:of-{group}")
        assert readable(cgn, f"of-{group}") == below(folder)


def test_guests_see_the_metadata_and_no_data(cgn):
    assert readable(cgn, None) == readable(cgn, "stranger") == set()
    assert "file.txt" in cgn.browser().get("/browse/cgn/lexicon").text


def test_rights_add_up_over_groups(cgn):
    for group in ("CgnAnnotText", "CgnLexicon"):
        cgn.damlr("group", "add", group, "U:Remco")
    assert readable(cgn, "remco") == below("/annot/text", "/lexicon")


def test_an_umbrella_group_gives_all_the_dutch_pri_files(cgn):
    for group in ("CgnPriCompaNl", "CgnPriCompoNl"):
        cgn.damlr("group", "add", group, "G:AllCgnPri")
    cgn.damlr("group", "add", "AllCgnPri", "U:remco")
    assert readable(cgn, "remco") == below("/annot/xml/pri/comp-a/nl", "/annot/xml/pri/comp-o/nl")


def test_a_service_rule_holds_through_that_service_alone(cgn):
    cgn.person("remco")
    cgn.damlr("grant", "/cgn", "U:remco", "RW", "--service", "telnet")
    assert readable(cgn, "remco") == set()
    answer = cgn.json("explain", "remco", "/cgn/file.txt", "--right", "W", "--service", "telnet")
    assert (answer["node"], answer["rule"]) == ("/cgn", "/cgn: U:INL_LA:remco RW S:telnet")
