"""Applying a proposal to an archive."""

import pytest

from tests.gateway.moving_in.old_site import set_up

ANA, BEN = "UNI_EX:ana@uni.example", "UNI_EX:ben@uni.example"
A, B = "/c/a.wav", "/c/sub/b.wav"


@pytest.fixture
def prepared(site, old):
    """An archive after setup.sh. In Apache, only Ana may read /c/sub."""
    old.write({"www/c/sub/.htaccess": "Require group guest\nRequire shib-attr entitlement x"})
    old.propose()
    set_up(site, old.proposal)
    site.apply = lambda *words, status=0: (
        site.damlr("move-in", "apply", old.proposal, *words, status=status).output
    )
    return site


def readers(site, path):
    answers = {each: site.json("explain", each, path, status=None) for each in (ANA, BEN)}
    return {each for each, answer in answers.items() if answer["reason"] == "agreement"}


def edit(file, old, new):
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new))


def test_nothing_opens_until_it_is_applied(prepared):
    assert [each["key"] for each in prepared.json("saml", "key", "list")] == ["current"]
    assert "Nothing was saved" in prepared.apply("--dry-run")
    assert readers(prepared, A) == readers(prepared, B) == set()
    assert [each["path"] for each in prepared.json("held", "list")] == [B]
    prepared.apply()
    assert (readers(prepared, A), readers(prepared, B)) == ({ANA, BEN}, {ANA})


def test_the_script_ends_by_saying_what_releases_the_held_files(prepared, old):
    assert "move-in apply" in (old.proposal / "setup.sh").read_text().splitlines()[-1]


def test_it_does_not_warn_of_a_hold_that_it_releases(prepared, old):
    with (old.proposal / "rights.toml").open("a") as rights:
        rights.write(f'[paths."{B}"]\nlevel = "registered"\n')
    assert "stays closed" not in prepared.apply()
    assert readers(prepared, B) == {ANA, BEN}


def test_grants_from_above_do_not_reach_what_is_moved_in(prepared):
    prepared.damlr("grant", "/", f"U:{BEN}", "R")
    prepared.apply()
    assert readers(prepared, B) == {ANA}


def test_a_hold_for_another_reason_stays(site, old):
    (old.folder / "www/c/sub/metadata").mkdir()
    old.write({"www/c/sub/.htaccess": "Require valid-user"})
    old.propose()
    set_up(site, old.proposal)
    assert "still held" in site.damlr("move-in", "apply", old.proposal).output
    assert (readers(site, A), readers(site, B)) == ({ANA, BEN}, set())


def test_a_file_that_the_proposal_has_not_seen_stops_it(prepared, old):
    old.write({"www/c/late.key": "secret"})
    prepared.damlr("import", old.folder / "www", "--at", "/")
    assert "/c/late.key was not there" in prepared.apply(status=1)
    assert readers(prepared, A) == set()


@pytest.mark.parametrize(
    ("before", "after", "status", "complaint"),
    [
        ("UNI_EX =", "UNI_XX =", 1, "UNI_XX must stand for"),
        ("saml.entitlement", "saml.other", 1, "extra_attributes lacks other"),
        ('"/c/sub"', '"/c/sob"', 1, "nothing is at /c/sob"),
        ('"/c/sub"', '"/c/"', 2, "one path in two spellings"),
        ("G:apache-guest R", "G:apache-guest Q", 2, "in the rules of /c/sub"),
        ('"U:UNI_EX:ana@uni.example"', '"ana"', 2, "The group apache-guest"),
        ("rules =", "ruls =", 2, "ruls: no such field"),
        ("[groups]", "[groups", 2, "not valid TOML"),
    ],
)
def test_a_fault_changes_nothing(prepared, old, before, after, status, complaint):
    edit(old.proposal / "rights.toml", before, after)
    assert complaint in prepared.apply(status=status)
    assert (readers(prepared, A), prepared.json("group", "list")) == (set(), [])


def test_a_second_proposal_replaces_the_first_but_lifts_no_closure(prepared, old):
    prepared.apply()
    prepared.damlr("level", A, "closed")
    prepared.damlr("grant", "/c", f"U:{ANA}", "DENY")
    old.write({"www/c/sub/.htaccess": "", "www/c/.htaccess": "Require group guest"})
    old.write({"groups": "guest: ben@uni.example"})
    old.propose()
    refusal = prepared.apply(status=1)
    assert "/c/sub has rights already" in refusal
    assert "the group apache-guest exists" in refusal
    prepared.apply("--replace")
    assert (readers(prepared, A), readers(prepared, B)) == (set(), {BEN})
    assert [each["member"] for each in prepared.json("group", "show", "apache-guest")] == [
        f"U:{BEN}"
    ]
    assert prepared.json("rules", "dump") == [f"/c: U:{ANA} DENY", "/c: G:apache-guest R"]


def test_a_closure_on_a_proposed_path_stays(prepared):
    prepared.damlr("level", "/c/sub", "closed")
    assert "/c/sub stays closed" in prepared.apply()
    assert readers(prepared, B) == set()


def test_a_proposal_never_overwrites_and_is_private(site, old):
    old.propose()
    assert old.proposal.stat().st_mode & 0o077 == 0
    words = ["move-in", "propose", old.folder / "httpd.conf", "--out", old.proposal]
    assert "exists already" in site.damlr(*words, status=2).output


def test_odd_names_stay_text(site, old):
    name = 'it\'s "$(x)": U:x #1'
    old.write({f"{name}/{name}.wav": "c", f"{name}/.htaccess": "Require all denied"})
    quoted = name.replace('"', '\\"')
    old.configure(f'Alias "/{quoted}" "{{folder}}/{quoted}"')
    old.propose()
    set_up(site, old.proposal)
    site.damlr("move-in", "apply", old.proposal)
    assert site.json("explain", "anonymous", f"/{name}/{name}.wav", status=None)["allowed"]
