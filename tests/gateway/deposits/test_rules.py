"""Checks during an import, and what a collection asks of its deposits."""

import json
import shutil

from gateway.deposits.checking import check_deposit
from gateway.importing import checking
from tests.gateway.deposits.samples import EAF, IMDI, wav, write

RULES = "/api/v1/deposit-rules"
DTD = "<!ELEMENT a (b)><!ELEMENT b EMPTY>"


def test_an_import_warns_unless_it_is_asked_to_refuse(site):
    plain = write(site.folder / "plain", {"take.wav": "text", "s.eaf": "<ANNOTATION_DOCUMENT>"})
    described = write(
        site.folder / "imdi", {"s.imdi": IMDI.replace(">3<", ">99<"), "take.wav": "x"}
    )
    for folder, fault in ((plain, "s.eaf, line 1: not well"), (described, "s.imdi, line 6: <Qual")):
        words = ("import", folder, "--at", f"/{folder.name}")
        assert fault in site.damlr(*words, "--check", "refuse", status=1).output
        assert folder.name not in str(site.json("ls", "/"))
        report = site.json(*words, "--strict")
        assert report["resources"]
        assert fault in report["findings"][0]
        assert "take.wav: its name ends in .wav, but it is plain text" in report["findings"][1]
        assert fault in site.damlr(*words).stderr
        assert site.json(*words, "--check", "off")["findings"] == []

    lacking = write(site.folder / "lacking", {"s.imdi": IMDI})
    words = ("import", lacking, "--at", "/lacking", "--dry-run", "--check")
    site.damlr(*words, "refuse")
    assert "s.imdi, line 5: this resource's file" in site.damlr(*words, "strict", status=1).output
    write(lacking, {"broken.imdi": "<METATRANSCRIPT>"})
    assert "Nothing was imported" in site.damlr(*words, "refuse", status=1).output


def test_a_quick_check_says_when_it_has_not_seen_everything(site, monkeypatch):
    folder = write(site.folder / "in", {"a.txt": "text", "b.eaf": "<ANNOTATION_DOCUMENT>"})
    for limit in ("QUICK_FILES", "QUICK_BYTES"):
        with monkeypatch.context() as patch:
            patch.setattr(checking, limit, 1)
            (said,) = site.json("import", folder, "--at", "/in")["findings"]
            assert "only part of this large import" in said
            (said,) = site.json("import", folder, "--at", "/in", "--check", "warn")["findings"]
            assert "b.eaf, line 1" in said


def test_rules_are_inherited_and_follow_a_rename(site):
    site.deposit({"inner/take.wav": wav()}, "/old")
    site.damlr("deposit-rules", "set", "/old", "--accept", "WAV,.eaf", "--enforce")
    site.damlr("deposit-rules", "set", "/old", "--require", "title,date")
    site.damlr("deposit-rules", "set", "/old/inner", "--require", "country")
    site.damlr("node", "move", "/old", "/new")
    rules = site.json("deposit-rules", "list", "/new/inner")
    assert rules == site.json("deposit-rules", "list")
    assert [(e["path"], e["fields"], e["formats"], e["enforced"]) for e in rules] == [
        ("/new", ["title", "date"], ["wav", "eaf"], True),
        ("/new/inner", ["country"], [], False),
    ]
    folder = write(site.folder / "in", {"s.imdi": IMDI, "take.wav": wav()})
    words = ("import", folder, "--at", "/new/inner/deep")
    (warning,) = site.json(*words, "--dry-run")["findings"]
    assert "line 5: the record of take.wav has no country, which /new/inner requires" in warning
    assert warning in site.damlr("check", folder, "--at", "/new/inner", status=1).output

    write(folder, {"s.imdi": IMDI.replace("2004-06-30", ""), "take.wav": b"ID3\3\0\0\0"})
    refusal = site.damlr(*words, status=1).output
    assert "it is MP3, and /new accepts only wav, eaf" in refusal
    assert "has no date, which /new requires" in refusal
    assert site.json(*words, "--check", "warn")["resources"] == 1
    site.damlr("deposit-rules", "clear", "/new")
    site.damlr(*words)
    trail = site.damlr("audit", "changes", "--json").stdout
    assert (trail.count("deposit-rules-set"), trail.count("deposit-rules-cleared")) == (3, 1)
    assert (
        "is it title?"
        in site.damlr("deposit-rules", "set", "/new", "--require", "titel", status=2).output
    )


def test_the_rules_of_an_inner_collection_hold_for_its_folder(site):
    folder = site.deposit({"notes.txt": b"x", "sound/take.wav": wav()})
    site.damlr("deposit-rules", "set", "/corpus/sound", "--accept", "wav", "--enforce")
    site.damlr("import", folder, "--at", "/corpus")
    write(folder, {"sound/notes.txt": "x"})
    assert (
        "/corpus/sound accepts" in site.damlr("import", folder, "--at", "/corpus", status=1).output
    )


def test_a_schema_is_kept_whole_and_comes_back_from_a_backup(site):
    site.deposit({"a.txt": b"x"})
    folder = write(site.folder / "dtd", {"s.dtd": '<!ENTITY % p SYSTEM "p">%p;', "p": DTD})
    site.damlr("deposit-rules", "set", "/corpus", "--schema", folder / "s.dtd", "--enforce")
    shutil.rmtree(folder)
    site.damlr("backup", site.folder / "backup.tar.gz")
    site.restore(site.folder / "backup.tar.gz")
    upload = write(site.folder, {"upload-7": "<a>\n<c/></a>"}) / "upload-7"
    outcome = check_deposit(site.archive, "/corpus/new", upload, "text.xml")
    assert outcome.refused_by == ["/corpus"]
    assert ("text.xml", 2) in [(each.file, each.line) for each in outcome.findings.listed]


def test_a_strangers_links_reveal_no_file_outside_the_deposit(site):
    write(site.folder, {"secret.wav": wav()})
    for name in ("secret.wav", "absent.wav"):
        files = {"s.eaf": EAF.replace("/C:/Users/ima/take.wav", f"{site.folder}/{name}")}
        outcome = check_deposit(site.archive, "/", write(site.folder / "in", files))
        (finding,) = outcome.findings.listed
        assert (finding.file, finding.line, outcome.refused_by) == ("s.eaf", 2, [])
        assert "no such recording" in finding.message


def test_managers_set_rules_in_their_own_collections(site):
    site.deposit({"inner/a.txt": b"x"})
    site.damlr("manager", "add", "/corpus/inner", "meg")
    site.damlr("deposit-rules", "set", "/corpus", "--accept", "wav")
    meg, inner = site.script("meg"), {"path": "/corpus/inner"}
    schemas = [{"name": "s.dtd", "files": {"s.dtd": DTD}}]
    assert meg.post(RULES, json=inner | {"schemas": schemas}).json()["schemas"] == ["s.dtd"]
    assert meg.post(RULES, json=inner | {"fields": ["title"]}).json()["schemas"] == ["s.dtd"]
    listed = meg.get(RULES, params=inner).json()["items"]
    assert [each["path"] for each in listed] == ["/corpus", "/corpus/inner"]
    assert meg.post(RULES, json={"path": "/corpus", "formats": []}).status_code == 403
    assert meg.delete(RULES, params={"path": "/corpus"}).status_code == 403
    assert meg.get(RULES, params={"path": "/corpus"}).status_code == 403
    assert meg.post(RULES, json={"path": "/corpus/inner/a.txt"}).status_code == 400

    local = write(site.folder, {"p": DTD}) / "p"
    for link in (local, f"{'../' * 12}{local}"):
        files = {"s.dtd": f'<!ENTITY % p SYSTEM "{link}">%p;'}
        reply = meg.post(RULES, json=inner | {"schemas": [{"name": "s.dtd", "files": files}]})
        assert reply.status_code == 400
    assert meg.delete(RULES, params=inner).status_code == 204
    assert meg.delete(RULES, params=inner).status_code == 404


def test_a_packages_records_fill_the_required_fields(site):
    site.deposit({"a.txt": b"x"})
    site.damlr(
        "deposit-rules", "set", "/corpus", "--require", "title", "--accept", "wav", "--enforce"
    )
    graph = [
        {"@id": "ro-crate-metadata.json", "@type": "CreativeWork", "about": {"@id": "./"}},
        {"@id": "./", "@type": "Dataset", "hasPart": [{"@id": "take.wav"}]},
        {"@id": "take.wav", "@type": "File", "name": "The ferry"},
    ]
    crate = json.dumps({"@context": "https://w3id.org/ro/crate/1.1/context", "@graph": graph})
    folder = write(site.folder / "in", {"ro-crate-metadata.json": crate, "take.wav": wav()})
    for status in (0, 1):
        site.damlr("check", folder, "--at", "/corpus", status=status)
        site.damlr("import", folder, "--at", "/corpus/in", "--dry-run", status=status)
        write(folder, {"other.wav": wav(1)})
    write(folder, {"ro-crate-metadata.json": crate[:-9]})
    (fault, *_) = site.json("check", folder, status=1)["findings"]
    assert (fault["file"], fault["line"]) == (str(folder / "ro-crate-metadata.json"), 1)
    site.damlr("import", folder, "--at", "/other", "--check", "refuse", status=1)
