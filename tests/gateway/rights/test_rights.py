"""Rules, groups and texts, and the files that they come in."""

import codecs
import struct

import pytest

from tests.peers import Form

RULES = """# Ours
/corpus: G:Équipe,U:anna R until=2099-06-30

/corpus/songs: G:Équipe DENY type=audio
"""
DUMPED = [
    "/corpus: G:Équipe R until=2099-06-30",
    "/corpus: U:INL_LA:anna R until=2099-06-30",
    "/corpus/songs: G:Équipe DENY type=audio",
]
MEMBERS = [
    {"member": "U:INL_LA:anna", "until": "2099-06-30", "source": None},
    {"member": "U:MPI_LA:ben@mpi.nl", "until": None, "source": None},
]
SHEET = "Name,userID,until\nAnna Dvořák,INL_LA:anna,2099-06-30\nBen,MPI_LA:ben@mpi.nl,\n"


def saved(site, content):
    file = site.folder / "file.txt"
    file.write_bytes(content if isinstance(content, bytes) else content.encode())
    return file


@pytest.mark.parametrize(
    "content",
    [
        RULES,
        codecs.BOM_UTF8 + RULES.encode(),
        RULES.encode("utf-16"),
        RULES.encode("utf-16-le"),
        RULES.replace("\n", "\r\n"),
        RULES.replace("\n", "\r"),
        RULES.replace(" ", "\t"),
        RULES.replace("É", "E\u0301"),
    ],
    ids=range(8),
)
def test_a_rule_file_however_it_was_saved(corpus, content):
    corpus.damlr("rules", "load", saved(corpus, content))
    assert corpus.damlr("rules", "dump").stdout.splitlines() == DUMPED


def test_a_legacy_code_page_is_named_not_guessed(corpus):
    file = saved(corpus, RULES.encode("cp1252"))
    assert "line 2: this is not UTF-8" in corpus.damlr("rules", "load", file, status=2).output
    corpus.damlr("rules", "load", file, "--encoding", "cp1252")
    assert corpus.json("rules", "dump") == DUMPED


def test_one_bad_line_changes_nothing_and_all_are_named(corpus):
    file = saved(
        corpus,
        RULES + "/nowhere: G:A R\n/corpus: G:A R until=3/4/2099\n/corpus: G:A R declaration=x",
    )
    output = corpus.damlr("rules", "load", file, status=2).output
    assert [line.split(":")[0].strip() for line in output.splitlines()[1:]] == [
        "line 5",
        "line 6",
        "line 7",
    ]
    assert "ambiguous" in output
    assert corpus.json("rules", "dump") == corpus.json("group", "list") == []


def test_loading_adds_and_replacing_removes(corpus):
    corpus.damlr("grant", "/corpus/stories", "U:ben", "R")
    corpus.damlr("rules", "load", saved(corpus, "\n"), "--replace", status=2)
    file = saved(corpus, RULES)
    corpus.damlr("rules", "load", file, "--replace", "--dry-run")
    assert "stay in force: 1" in corpus.damlr("rules", "load", file).stderr
    assert corpus.json("rules", "load", file)["added"] == []
    assert corpus.json("rules", "load", file, "--replace")["removed"] == [
        "/corpus/stories: U:INL_LA:ben R"
    ]
    assert corpus.json("rules", "dump") == DUMPED


def test_granting_again_moves_the_date_and_revoking_spares_a_deny(corpus):
    corpus.damlr("grant", "/corpus", "U:anna", "RW")
    corpus.damlr("grant", "/corpus", "U:ANNA", "RW", "--until", "2099-01-01")
    corpus.damlr("grant", "/corpus", "U:anna", "DENY", "--type", "video")
    corpus.damlr("revoke", "/corpus", "U:anna", "W")
    deny = "/corpus: U:INL_LA:anna DENY type=video"
    assert corpus.json("rules", "dump") == [deny, "/corpus: U:INL_LA:ANNA R until=2099-01-01"]
    corpus.damlr("revoke", "/corpus", "U:anna")
    corpus.damlr("revoke", "/corpus", "U:anna", status=1)
    assert corpus.json("rules", "dump") == [deny]
    corpus.damlr("grant", "/corpus", "U:anna", "R", "--until", "2020-01-01", status=2)


@pytest.mark.parametrize(
    ("opening", "warned"),
    [
        ("level /corpus registered", False),
        ("level / open", True),
        ("level /corpus/songs open --type audio", True),
        ("grant /corpus/songs G:Guest R", True),
        ("grant /corpus G:Guest -", False),
        ("grant / U:192.0.2.0/24 R --anonymous", True),
    ],
)
def test_a_deny_that_signing_out_evades_is_warned_of_in_either_order(corpus, opening, warned):
    corpus.damlr(*opening.split())
    assert ("signing out" in corpus.damlr("grant", "/corpus", "U:ben", "DENY").stderr) == warned
    corpus.damlr("rules", "load", saved(corpus, "/corpus: U:ben DENY"), "--replace")
    assert ("signing out" in corpus.damlr(*opening.split()).stderr) == warned


def test_an_opening_under_a_closure_is_warned_of(corpus):
    corpus.damlr("level", "/corpus", "closed")
    assert "stays closed" in corpus.damlr("level", "/corpus/songs", "open").stderr


def test_groups_refuse_cycles_and_deletion_while_in_use(corpus):
    corpus.damlr("group", "add", "A", "G:B")
    corpus.damlr("group", "add", "B", "G:C")
    for member in ("G:a", "G:C"):
        assert "cycle" in corpus.damlr("group", "add", "C", "U:anna", member, status=1).output
    for group, member in (
        ("A", "G:Guest"),
        ("A", "U:192.0.2.1"),
        ("Registered", "U:anna"),
        ("A", "anna"),
    ):
        corpus.damlr("group", "add", group, member, status=2)
    assert corpus.json("group", "show", "C") == []
    corpus.damlr("grant", "/corpus", "G:A", "DENY")
    for group in "AB":
        corpus.damlr("group", "delete", group, status=1)
    corpus.damlr("revoke", "/corpus", "G:A", "DENY")
    corpus.damlr("group", "delete", "A")


def test_an_attribute_admits_only_from_its_named_source(corpus):
    corpus.damlr("grant", "/corpus", "G:Class", "R")
    corpus.damlr("group", "add", "Class", "A:classes=Field Methods scope=mpi.nl")
    for user, scope in (("anna", "mpi.nl"), ("ben", "other.org")):
        corpus.person(user, scopes=[scope], attributes={"classes": ["field methods"]})
    statuses = [
        corpus.script(user).get("/r/corpus/words.lift").status_code for user in ("anna", "ben")
    ]
    assert statuses == [200, 403]


@pytest.mark.parametrize(
    "content",
    [
        SHEET,
        SHEET.replace(",", ";").replace("\n", "\r\n").encode("utf-8-sig"),
        SHEET.replace(",", "\t").encode("utf-16"),
        "sep=;\n" + SHEET.replace(",", ";"),
        'Our "field" team, 2099,,\n,,\n' + SHEET.replace("\n", "\n\n") + ",,\n",
        SHEET.replace("userID", " User ID ")
        .replace("until", "END DATE")
        .replace("-30", "-30 00:00:00"),
        SHEET.replace("Anna Dvořák", '"Dvořák, Anna\nMA"').replace("mpi.nl,", "mpi.nl"),
        SHEET + SHEET,
    ],
    ids=range(8),
)
def test_a_member_list_however_it_was_saved(site, content):
    site.damlr("group", "import", "Team", saved(site, content))
    assert site.json("group", "show", "Team") == MEMBERS


@pytest.mark.parametrize(
    ("content", "complaints"),
    [
        (
            SHEET + "Cy,cy@example.org,\nDi,INL_LA:di,30/06/2099\n",
            ["line 4", "line 5", "ambiguous"],
        ),
        (SHEET.replace("until", "bis"), ["line 2", "no column is headed 'until'"]),
        (SHEET.replace("userID", "mail"), ["no column is headed 'userID'"]),
        (SHEET + "Anna,INL_LA:ANNA,\n", ["line 4", "listed twice"]),
        (SHEET + "Cy,INL_LA:cy,,2099-01-01\n", ["line 4", "more cells"]),
        (SHEET.replace("Ben", '"Ben') + "Cy,INL_LA:cy,\n", ["quotation mark"]),
        ("userID\n", ["no members"]),
        (b"PK\x03\x04\x00\x00", ["a workbook"]),
    ],
    ids=range(8),
)
def test_a_bad_member_list_changes_nothing(site, content, complaints):
    output = site.damlr("group", "import", "Team", saved(site, content), status=2).output
    assert all(each in output for each in complaints), output
    assert site.json("group", "list") == []


@pytest.mark.parametrize(
    "day", ["30-Jun-27", "30 juni 2027", "June 30, 2027", "46568", "2027年6月"]
)
def test_no_form_of_end_date_is_passed_over(site, day):
    file = saved(site, f'userID,Untill\nINL_LA:anna27,"{day}"\n')
    assert "may be an end date" in site.damlr("group", "import", "Team", file, status=2).output


@pytest.mark.parametrize(
    "command",
    ["grant /corpus U:{} R", "group add Team U:{}", "manager add /corpus {}", "account suspend {}"],
)
def test_a_user_id_that_nobody_has_used_is_warned_of(corpus, command):
    corpus.person("anna")
    assert "INL_LA:ana yet" in corpus.damlr(*command.format("ana").split()).stderr
    assert corpus.damlr(*command.format("ANNA").split()).stderr == ""


def test_replacing_an_embargo_is_warned_of(corpus):
    corpus.damlr("level", "/corpus", "closed", "--until", "2099-01-01", "--then", "open")
    assert "closed until 2099-01-01" in corpus.damlr("level", "/corpus", "academic").stderr
    assert corpus.damlr("level", "/corpus", "registered").stderr == ""


def test_a_list_is_uploaded_previewed_and_saved(managed):
    managed.change("mona", "add-members", group="Team", members=["U:old"], at="/corpus")
    managed.change("mona", "grant", path="/corpus/songs", subjects="G:Team")
    browser = managed.browser("mona")
    form = Form.on(browser.get("/manage/groups/Team"), ["file"])
    fields = {name: value for name, value in form.fields.items() if name != "file"}
    fields |= {"encoding": "cp1250", "replace": "true"}
    preview = browser.post(
        form.action, data=fields, files={"file": ("team.csv", SHEET.encode("cp1250"))}
    )
    today, once_anna_has_left = preview.text.split("Who gains and loses access from 2099-07-01")
    assert (today.count("+2"), today.count("−2")) == (2, 1)
    assert (once_anna_has_left.count("+2"), once_anna_has_left.count("−2")) == (1, 1)
    assert len(managed.json("group", "show", "Team")) == 1
    assert "Saved" in browser.submit(preview, confirm="yes").text
    assert managed.json("group", "show", "Team") == MEMBERS


def test_a_new_version_says_whether_it_must_be_accepted_again(corpus):
    corpus.damlr("level", "/corpus", "registered")
    browser, url = corpus.browser("anna"), "/r/corpus/words.lift"

    def publish(words, *options):
        corpus.damlr("agreement", "set", "ours", saved(corpus, words), "--at", "/corpus", *options)

    publish("Be <b>kind</b>.")
    page = browser.get(url)
    assert "Be &lt;b&gt;kind" in page.text
    assert "The people in these recordings" not in page.text
    browser.submit(page, decision="agree")
    publish("Be very kind.", "--minor")
    assert browser.get(url).url.path == url
    publish("Be silent.")
    stale = browser.get(url)
    publish("Be loud.", "--minor")
    assert browser.submit(stale, decision="agree").status_code == 409
    accepted = browser.get("/api/v1/me/acceptances").json()["items"]
    assert [(each["version"], each["text"]) for each in accepted if each["name"] == "ours"] == [
        (1, "Be <b>kind</b>.")
    ]


def test_a_withdrawal_leaves_a_tombstone_at_the_handle(managed):
    [item] = managed.json("ls", "/corpus/stories/flood.wav")
    managed.change("mona", "withdraw", path="/corpus/stories", note="At a speaker's wish")
    for url in (f"/hdl/{item['handle']}", f"/browse{item['path']}", "/r/corpus/stories"):
        reply = managed.browser("mona").get(url)
        assert (reply.status_code, "At a speaker&#39;s wish" in reply.text) == (410, True)


def test_an_embargo_is_stated_before_sign_in_with_a_way_to_ask(corpus):
    corpus.damlr("level", "/corpus", "closed", "--until", "2099-01-01", "--then", "restricted")
    page = corpus.browser().get("/r/corpus/words.lift")
    assert (page.status_code, "2099-01-01" in page.text, "Request access" in page.text) == (
        403,
        True,
        True,
    )
    corpus.damlr("node", "requests", "/corpus", "closed")
    assert "Request access" not in corpus.browser().get("/r/corpus/words.lift").text


def test_an_open_child_of_a_restricted_parent_and_its_restricted_sibling(corpus):
    corpus.damlr("level", "/corpus/songs/lullaby.eaf", "open")
    client = corpus.script()
    listed = client.get("/api/v1/children?path=/corpus/songs").json()["items"]
    assert [(each["allowed"], client.get(f"/r{each['path']}").status_code) for each in listed] == [
        (True, 200),
        (False, 401),
    ]


def test_listings_are_paged(corpus):
    client, paths, after = corpus.script(), [], ""
    while after is not None:
        page = client.get(
            "/api/v1/children", params={"path": "/corpus", "limit": 2, "after": after}
        ).json()
        paths, after = paths + [each["path"] for each in page["items"]], page["next"]
    assert paths == ["/corpus/songs", "/corpus/stories", "/corpus/words.lift"]


def test_pages_are_translated_from_the_archives_catalogue(corpus):
    folder = corpus.home / "translations/nl/LC_MESSAGES"
    folder.mkdir(parents=True)
    index = struct.pack("<11I", 0x950412DE, 0, 1, 28, 36, 0, 0, 7, 44, 8, 52)
    (folder / "damlr.mo").write_bytes(index + b"Sign in\0Inloggen\0")
    page = corpus.browser().get("/browse/", headers={"Accept-Language": "nl-BE, en;q=0.5"}).text
    assert ('lang="nl"' in page, "Inloggen" in page) == (True, True)
    assert "Inloggen" not in corpus.browser().get("/browse/").text
