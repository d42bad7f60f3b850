import pytest

from tests.gateway.deposits.samples import corpus_files, write_corpus

INLINE = """<doc xmlns="urn:x"><head>By a tool</head><s id="s1"><np><w pos="DET" case="n">Die</w>
<w pos="N" case="n"><b>Fähre</b></w></np> <w pos="V">fuhr</w></s></doc>"""
LAYERS = ["--layer", "syntax=s,np", "--layer", "pos=w@pos", "--layer", "morph=w"]
REST = ["--drop", "b", "--omit", "head"]


@pytest.fixture
def split(site):
    (site.folder / "in.xml").write_text(INLINE, encoding="utf-8")
    begin = ["split", site.folder / "in.xml", "--out", site.folder / "out"]
    return lambda *words, status=0: site.damlr(*begin, *words, status=status).output


def test_each_layer_gets_its_own_markup_and_all_of_the_text(site, split):
    split(*LAYERS, *REST)
    made = {f.name: f.read_text("utf-8").split("?>\n")[-1] for f in (site.folder / "out").iterdir()}
    start = '<doc xmlns="urn:x">'
    assert made == {
        "PrimaryData.txt": "Die\nFähre fuhr",
        "Annotation-syntax.xml": f'{start}<s id="s1"><np>Die\nFähre</np> fuhr</s></doc>',
        "Annotation-pos.xml": f'{start}<w pos="DET">Die</w>\n<w pos="N">Fähre</w> '
        '<w pos="V">fuhr</w></doc>',
        "Annotation-morph.xml": f'{start}<w case="n">Die</w>\n<w case="n">Fähre</w> '
        "<w>fuhr</w></doc>",
    }
    layers = {name: made[f"Annotation-{name}.xml"] for name in ("syntax", "pos", "morph")}
    version = write_corpus(site.folder / "v1", corpus_files(made["PrimaryData.txt"], layers))
    assert site.json("check", version, "--strict")["checked"][0]["resources"] == 9
    assert "PrimaryData.txt exists" in split(*LAYERS, *REST, status=2)


def test_nothing_is_lost_unasked_and_slips_are_named(site, split):
    for words, message in [
        ([*LAYERS, "--omit", "head"], "in.xml, line 2: <b> is in no layer"),
        ([*LAYERS[:4], *REST], "in.xml, line 1: w@case is in no layer"),
        ([*LAYERS, *REST, "--layer", "x=vp"], "there is no vp in the text"),
        (["--layer", "../up=w"], "cannot name a layer"),
        (["--layer", "pos"], "write --layer like"),
        (["--layer", "a=w", "--layer", "A=s"], "given twice"),
    ]:
        assert message in split(*words, status=2)
    split(*LAYERS, *REST, "--dry-run")
    assert not (site.folder / "out").exists()
