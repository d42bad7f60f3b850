import pytest

from catalogue import Kind, Record, documents
from tests.catalogue.samples import olac, resource, session
from tests.gateway.importing.deposits import bring, holdings, write


def stating(*statements):
    files = {f"{n}.wav": "x" for n in range(len(statements))}
    return files | {"s.imdi": session("s", *map(resource, files, statements))}


def level(site):
    return holdings(site)["s/0.wav"]


@pytest.fixture
def mapped(site):
    site.damlr("statements", "set", "Free", "open")
    return site


def test_a_statement_means_nothing_but_restricted_until_the_table_has_it(site):
    bring(site, {"first.imdi": session("first")})
    site.damlr("level", "/c", "open")
    report = bring(site, stating("open", "Free to all", "© Ada", ""))
    assert report["unknown_statements"] == {"open": 1, "Free to all": 1, "© Ada": 1}
    assert list(holdings(site).values())[2:] == ["restricted"] * 3 + ["open"]
    assert {"statement": "Free to all", "level": None} in site.json("statements", "list")

    site.damlr("statements", "set", " FREE  to all.", "registered")
    site.damlr("statements", "set", "© Ada", "inherit")
    bring(site)
    assert list(holdings(site).values())[2:] == ["restricted", "registered", "open", "open"]
    site.damlr("statements", "remove", "free to all")
    bring(site)
    assert holdings(site)["s/1.wav"] == "restricted"


def test_the_strictest_of_several_statements_holds(mapped):
    more = "<dcterms:accessRights>Elders only</dcterms:accessRights>"
    files = stating("Free") | {"t.imdi": session("t", resource("0.wav", "Elders only"))}
    bring(mapped, files | {"r.xml": olac("R", "r.wav", access="Free", more=more)})
    assert (level(mapped), holdings(mapped)["r.wav"]) == ("restricted", "restricted")


def test_a_statement_that_vanishes_opens_nothing(mapped):
    bring(mapped, stating("Elders only"))
    mapped.damlr("level", "/c", "open")
    bring(mapped, stating(""))
    assert level(mapped) == "restricted"


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        (["level", "/c/s/0.wav", "restricted"], "restricted"),  # the very level that it had
        (["level", "/c/s/0.wav", "inherit"], "restricted"),
        (["level", "/c/s", "academic"], "academic"),
        (["level", "/", "registered"], "registered"),
        (["level", "/c", "academic", "--type", "audio"], "academic"),
        (["level", "/c", "academic", "--type", "video"], "open"),
        (["level", "/c", "open", "--until", "2999-01-01", "--then", "academic"], "academic"),
        (["grant", "/c", "U:eve", "DENY"], "registered"),
        (["grant", "/c", "U:ada", "R"], "open"),
    ],
)
def test_an_import_never_loosens_what_a_manager_has_set(mapped, command, expected):
    bring(mapped, stating("Elders only"))
    mapped.damlr(*command)
    if bring(mapped, stating("Free"))["held"]:
        mapped.damlr("held", "release", "/c")
    assert level(mapped) == expected


@pytest.mark.parametrize("before", ["Elders only", ""])
def test_a_record_that_changes_to_a_looser_statement_is_held(mapped, before):
    bring(mapped, stating(before))
    assert "statement about access has changed" in bring(mapped, stating("Free"))["holds"][0]
    assert level(mapped) == "closed"
    mapped.damlr("held", "release", "/c/s/0.wav")
    assert (bring(mapped)["held"], level(mapped)) == (0, "open")


def test_a_new_collection_does_not_override_a_level_for_one_type(mapped):
    bring(mapped, stating(""))
    mapped.damlr("level", "/c", "restricted", "--type", "audio")
    listed = '<dcterms:tableOfContents xsi:type="dcterms:URI">b.wav</dcterms:tableOfContents>'
    bring(mapped, {"tape.xml": olac("Tape", access="Free", more=listed)})
    assert holdings(mapped)["tape/b.wav"] == "restricted"


def test_what_is_imported_under_a_closure_is_not_open_once_that_is_lifted(mapped):
    bring(mapped, {"first.imdi": session("first")})
    mapped.damlr("level", "/c", "closed")
    bring(mapped, stating("Free"))
    mapped.damlr("level", "/c", "restricted")
    assert level(mapped) == "restricted"


def test_what_a_manager_has_opened_stays_open(mapped):
    bring(mapped, stating("Elders only"))
    mapped.damlr("level", "/c/s/0.wav", "open")
    report = bring(mapped, stating("Women only"))
    assert (level(mapped), "keeps a manager's level" in str(report["notes"])) == ("open", True)


def test_a_running_server_obeys_a_tightened_statement_at_once(mapped):
    bring(mapped, stating("Free"))
    script = mapped.script()
    assert script.get("/r/c/s/0.wav").status_code == 200
    bring(mapped, stating("Elders only"))
    assert script.get("/r/c/s/0.wav").status_code == 401


def test_another_type_does_not_slip_past_a_rule_for_the_old_one(mapped):
    bring(mapped, stating(""))
    bring(mapped, {"s.imdi": session("s", resource("0.wav", kind="video"))})
    assert holdings(mapped, "type")["s/0.wav"] == "video"
    mapped.damlr("grant", "/c", "G:Registered", "DENY", "--type", "video")
    bring(mapped, stating(""))
    assert holdings(mapped, "type")["s/0.wav"] == "video"


ANONYMS = session("s", resource("0.wav", "Free", tag="Anonyms"))


def test_an_anonyms_file_is_closed_and_stays_so(mapped):
    bring(mapped, stating("Free"))
    mapped.damlr("level", "/c/s/0.wav", "open")
    bring(mapped, {"s.imdi": ANONYMS})
    assert mapped.script().get("/r/c/s/0.wav").json()["reason"] == "closed"
    bring(mapped, stating("Free"))
    assert level(mapped) == "closed"


def test_an_anonyms_file_is_closed_wherever_it_was_imported_before(mapped):
    bring(mapped, stating("Free"))
    other = write(mapped, {"other.imdi": ANONYMS}) / "other.imdi"
    mapped.damlr("import", other, "--at", "/d")
    assert level(mapped) == "closed"
    bring(mapped, source="s.imdi")
    assert level(mapped) == "closed"


def test_a_requirement_binds_is_never_dropped_and_closes_what_it_cannot_bind(mapped, monkeypatch):
    def bring_requiring(*required):
        def read(_element):
            layer = Record(Kind.RESOURCE, "0.wav", links=("0.wav",), access=("Free",))
            text = Record(Kind.RESOURCE, "1.wav", links=("1.wav",))
            yield Record(Kind.COLLECTION, "s", parts=(layer._replace(requires=required), text))

        monkeypatch.setitem(documents.READERS, "METATRANSCRIPT", read)
        bring(mapped, stating("", ""), status=int("nothing" in required))
        reply = mapped.script().get("/r/c/s/0.wav")
        return reply.is_success or reply.json()["reason"]

    steps = [(), ("1.wav",), (), ("nothing",)]
    assert [bring_requiring(*each) for each in steps] == [True, "sign-in", "sign-in", "closed"]


def test_a_statement_that_nodes_carry_stays_listed_and_a_typo_is_noticed(site):
    bring(site, {"s.imdi": session("s", resource("a.wav", access="Free to all"))})
    assert "no imported record" in site.damlr("statements", "set", "Fre to all", "open").stderr
    assert "no imported record" not in site.damlr("statements", "set", "free to all", "open").stderr
    for text in ("Fre to all", "Free to all"):
        assert "import again" in site.damlr("statements", "remove", text).stdout
    assert site.json("statements", "list") == [{"statement": "Free to all", "level": None}]
