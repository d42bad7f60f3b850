import pytest

SONG = "/corpus/songs/lullaby.eaf"
DENY = ("grant", "/corpus", "G:Guest", "DENY", "--layer")


@pytest.mark.parametrize(
    ("existing", "typos", "others"),
    [
        ("gloss", ["glos", "glosss", "golss", "gl0ss", "Floss"], ["GLOSS", "gloss2", "syntax"]),
        ("Übersetzung", ["übersezung", "Ubersetzung"], ["übersetzung"]),
        ("gloss-en", ["glos-en", "gloss_en", "glossen"], ["gloss-es", "gloss-eng", "gloss"]),
        ("pos1", ["pso1"], ["pos2", "pos", "pos12"]),
        ("ge", [], ["gn", "gen"]),
    ],
)
def test_only_a_near_miss_is_refused(corpus, existing, typos, others):
    corpus.damlr("resource", "set", SONG, "--layer", existing)
    for typo in typos:
        assert f"Did you mean {existing}?" in corpus.damlr(*DENY, typo, status=2).stderr
    assert "layer=" not in corpus.damlr("rules", "dump").output
    for other in others:
        corpus.damlr(*DENY, other, "--dry-run")


def test_one_can_insist_and_need_not_do_so_twice(corpus):
    corpus.damlr("resource", "set", SONG, "--layer", "phone")
    assert "layer=phon" in corpus.damlr(*DENY, "phon", "--new-layer").stdout
    corpus.damlr("grant", "/corpus/songs", "G:Guest", "DENY", "--layer", "phon")


def test_a_resource_does_not_slip_past_a_deny_by_a_typing_error(corpus):
    corpus.damlr(*DENY, "gloss")
    corpus.damlr("resource", "set", SONG, "--layer", "glos", status=2)
    corpus.damlr("resource", "set", SONG, "--layer", "glos", "--new-layer")


def test_a_file_is_refused_whole_and_its_lines_are_named(corpus, tmp_path):
    corpus.damlr("resource", "set", SONG, "--layer", "gloss")
    file = tmp_path / "rules.txt"
    file.write_text(
        "# layer=glos\n/corpus: G:Guest DENY layer=gloss\n/corpus: G:Guest DENY LAYER = glos\n"
    )
    faults = corpus.damlr("rules", "load", file, status=2).stderr.splitlines()[1:]
    assert faults == [f"  {file}, line 3: there is no layer glos. Did you mean gloss?"]
    assert "layer=" not in corpus.damlr("rules", "dump").output
    corpus.damlr("rules", "load", file, "--new-layer")
    file.write_text(corpus.damlr("rules", "dump").stdout)
    corpus.damlr("rules", "load", file, "--replace")
