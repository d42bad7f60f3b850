"""The Share box, on pages, in the API and as a command."""

import html

import pytest

from tests.gateway.sharing.steps import press, reads, share
from tests.mailbox import take_mail
from tests.peers import Form

PAGE = "/manage/tree/corpus/stories"


def named(site, user, first, last):
    attributes = {"first_name": [first], "last_name": [last], "email": [f"{first}@example.org"]}
    site.person(user, attributes=attributes)


def test_one_box_takes_a_name_a_userid_a_group_and_an_address(managed):
    named(managed, "MPI_LA:a17", "Anna", "Dvořák")
    for user in ("COASTA:cora", "tom"):
        managed.person(user)
    managed.damlr("grant", "/corpus/songs", "U:MPI_LA:a17", "R")
    managed.damlr("group", "add", "Team", "U:tom", "--at", "/corpus")
    mona, everybody = managed.browser("mona"), ("MPI_LA:a17", "COASTA:cora", "tom")
    who = "anna dvorak, COASTA:cora; team\nU:rita@example.org"
    preview = mona.submit(mona.get(PAGE), who=who, until="2099-06-30", note="For <b>you</b>")
    for words in ("Anna Dvořák", "1 invitation will be mailed", "Accepting opens 2 resources"):
        assert words in preview.text
    assert not any(reads(managed, user) for user in everybody)
    assert take_mail(managed) == []

    named(managed, "tom", "Anna", "Dvořák")  # after the preview, the name stands for two
    done = mona.submit(preview, step="send")
    assert "Shared with 3 people or groups. 1 invitation sent." in done.text
    assert all(reads(managed, user) for user in everybody)
    assert managed.damlr("rules", "dump", "/corpus/stories").stdout.count("until=2099-06-30") == 3
    mails = {each["To"]: each.get_content() for each in take_mail(managed)}
    assert mails.keys() == {"Anna@example.org", "cora@example.org", "rita@example.org"}
    assert all("> For <b>you</b>" in each for each in mails.values())


def test_errors_stand_beside_their_field_and_nothing_is_lost_or_half_done(managed):
    mona = managed.browser("mona")
    who = "rita@example.org\nINL_LA:anna\nNobody Known\nben@nowhere\nG:Typo\nG:Guest\nU:10.0.0.0/8"
    page = mona.submit(mona.get(PAGE), who=who, until="2099-01-01", note="Hello")
    assert page.status_code == 400
    faults = page.text.partition('id="share-who-faults"')[2].partition("</ul>")[0]
    assert [f"Line {n}:" in faults for n in range(1, 8)] == [False] * 2 + [True] * 5
    fields = Form.on(page, ["who"]).fields
    assert (fields["who"], fields["until"], fields["note"]) == (who, "2099-01-01", "Hello")
    for until in ("2001-01-01", "1/2/2099"):
        page = mona.submit(page, who="rita@example.org", until=until)
        assert 'id="share-until-faults"' in page.text
    changed = mona.submit(mona.submit(page, who="rita@example.org", until=""), step="change")
    assert Form.on(changed, ["who"]).fields["who"] == "rita@example.org"
    assert not reads(managed, "anna")
    assert take_mail(managed) == []


@pytest.mark.parametrize("lost", ["session", "forms"])
def test_what_was_typed_outlasts_the_session(managed, lost):
    mona = managed.browser("mona")
    page = mona.get(PAGE)
    mona.cookies.delete(managed.archive.settings.cookie_name(lost))
    page = mona.submit(page, who="rita@example.org", until="2099-01-01")
    assert "rita" not in str(page.url)
    if lost == "session":
        assert page.url.path == "/login"
        assert managed.browser("otto").get(page.url.params["next"]).status_code == 403
        page = managed.browser("mona").get(page.url.params["next"])
    fields = Form.on(page, ["who"]).fields
    assert (fields["who"], fields["until"]) == ("rita@example.org", "2099-01-01")


def test_another_site_cannot_fill_in_the_box(managed):
    typed, headers = {"to": "/corpus", "who": "eve@example.org"}, {"Sec-Fetch-Site": "cross-site"}
    reply = managed.browser("mona").post("/manage/share", data=typed, headers=headers)
    assert (reply.status_code, "eve@" in reply.text) == (400, False)


def test_only_people_in_sight_are_suggested_or_found_by_name(managed):
    for user, last in {"a": "Granted", "b": "Member", "c": "Elsewhere", "d": "Foreign"}.items():
        named(managed, user, "Kim", last)
    managed.damlr("grant", "/corpus/songs", "U:a", "R")
    managed.damlr("group", "add", "Ours", "U:b", "--at", "/corpus")
    managed.damlr("grant", "/other", "U:c", "R")
    managed.damlr("group", "add", "Theirs", "U:d", "--at", "/other")
    managed.damlr("grant", "/corpus", "G:Theirs", "R")

    def suggested(user, text="kim"):
        found = managed.script(user).get("/api/v1/shares/suggestions", params={"q": text})
        return [each["name"].split()[-1] for each in found.json()["items"]]

    assert suggested("mona") == ["Granted", "Member"]
    assert suggested("sub") == []
    assert len(suggested("admin")) == 4
    assert (suggested("mona", "rs"), suggested("otto", "rs")) == (["Ours", "Theirs"], ["Theirs"])
    assert "INL_LA:c" not in share(managed, "Kim Elsewhere", status=400)["detail"]
    assert "Did you mean" in share(managed, "Kim", status=400)["detail"]
    named(managed, "b", "Kim", "Granted")
    assert "could be several" in share(managed, "Kim Granted", status=400)["detail"]


def test_sharing_never_shortens_and_so_never_lifts_a_deny(managed):
    managed.damlr("grant", "/corpus/stories", "U:anna", "R")
    managed.damlr("group", "add", "Barred", "U:anna", "--at", "/corpus")
    for to in ("/corpus/stories", "G:Barred"):
        [outcome] = share(managed, "INL_LA:anna", to, until="2099-01-01")["outcomes"]
        assert outcome["result"] == "unchanged"
    for until in ("2098-01-01", "2099-01-01"):
        share(managed, "INL_LA:otto", until=until)
    assert managed.damlr("rules", "dump", "/corpus").stdout.splitlines() == [
        "/corpus/stories: U:INL_LA:anna R",
        "/corpus/stories: U:INL_LA:otto R until=2099-01-01",
    ]


def test_only_a_manager_of_the_place_shares_it(managed):
    managed.damlr("group", "add", "Team", "--at", "/corpus")
    for to in ("/corpus", "/corpus/nothing", "G:Team"):
        for preview in (True, False):
            share(managed, "rita@example.org", to, "otto", 403, preview)
    managed.damlr("group", "add", "Academic", "U:otto")
    share(managed, "rita@example.org", "G:Academic", "admin", 400)


def test_a_copy_cannot_be_shared(copy):
    [top] = copy.json("ls", "/")
    file = next(e for e in copy.json("ls", top["path"], "-r") if e["kind"] == "resource")
    assert "is a copy" in copy.damlr("invite", file["path"], "rita@example.org", status=1).stderr


def test_the_preview_warns_where_sharing_lets_nobody_in(managed):
    managed.damlr("level", "/corpus", "closed")
    result = share(managed, "rita@example.org", preview=True)
    assert (result["invited_gain"], "closed" in result["warnings"][0]) == (0, True)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_the_commands_read_a_saved_list(managed, tmp_path, encoding):
    file = tmp_path / "class.txt"
    file.write_bytes("Name\tEmail\r\nZoë\tzoe@example.org\r\n".encode(encoding))
    assert not managed.json("invite", "/corpus", "--from", file, "--dry-run")["saved"]
    managed.damlr("invite", "/corpus", "a@example.org", "INL_LA:anna", status=2)
    assert take_mail(managed) == []
    managed.damlr("invite", "/corpus", "a@example.org", "--from", file, "--until", "2099-01-01")
    assert [each["To"] for each in take_mail(managed)] == ["zoe@example.org", "a@example.org"]
    managed.damlr("share", "/corpus", "anna")
    assert reads(managed, "anna")


def test_the_limits_of_one_share(managed):
    many = " ".join(f"s{n}@example.org" for n in range(501))
    assert "at most 500" in share(managed, many, status=400)["detail"]
    assert "at most 100000" in share(managed, "<" * 100_001, status=400)["detail"]
    assert "at least one" in share(managed, " ,; ", status=400)["detail"]
    assert "note:" in share(managed, "a@example.org", status=400, note="x" * 501)["detail"]


def test_a_rule_takes_a_bare_userid_and_points_out_an_address(managed):
    managed.damlr("grant", "/corpus", "COASTA:cora, G:Team,MPI_LA:b@mpi.nl", "R")
    managed.damlr("revoke", "/corpus", "COASTA:cora,MPI_LA:b@mpi.nl")
    assert managed.damlr("rules", "dump").stdout == "/corpus: G:Team R\n"
    for command in ("grant /corpus {} R", "group add Team {}", "manager add /corpus {}"):
        is_user = command.startswith("manager")
        # What the first release saved is still saved, with a warning.
        for who, status in [("U:rita@example.org", 0), ("rita@example.org", 0 if is_user else 2)]:
            words = command.format(who.removeprefix("U:" * is_user)).split()
            assert "damlr invite" in managed.damlr(*words, status=status).stderr
    assert "invite" not in managed.damlr("grant", "/corpus", "INL_LA:rita@example.org", "R").stderr


def test_a_refused_rule_can_be_corrected_where_it_is_refused(managed):
    mona = managed.browser("mona")
    page = mona.submit(mona.get(PAGE), subjects="U:rita@example.org", type="audio")
    assert (page.status_code, "Share box" in page.text) == (400, True)
    assert Form.on(page, ["subjects"]).fields["subjects"] == "U:rita@example.org"
    mona.submit(mona.submit(page, subjects="COASTA:cora"), confirm="yes")
    assert managed.damlr("rules", "dump").stdout == "/corpus/stories: U:COASTA:cora R type=audio\n"


@pytest.mark.parametrize(
    ("commands", "words"),
    [
        ([], "Only its managers have access."),
        (["level /corpus open"], "Anyone can read this, without signing in."),
        (["grant /corpus U:anna R", "level /corpus closed"], "Only its managers have access."),
        (["grant /corpus U:anna R", "node set /corpus/stories --no-inherit"], "Only its managers"),
        (["level /corpus open", "withdraw /corpus"], "Nobody can read this."),
        (
            [
                "level /corpus academic",
                "grant /corpus U:anna,G:Team R",
                "grant / U:x R --type audio",
            ],
            "This can be read by its managers, researchers and students, the group Team and Anna. "
            "Some of it is also open to INL_LA:x.",
        ),
        (
            ["level /corpus registered", "grant /corpus U:otto DENY"],
            "This can be read by anyone who signs in. Some or all is denied to Otto.",
        ),
    ],
)
def test_a_nodes_page_leads_with_who_has_access(managed, commands, words):
    for command in commands:
        managed.damlr(*command.split())
    page = html.unescape(managed.browser("mona").get(PAGE).text)
    assert page.partition('class="who-has-access">')[2].strip().startswith(words)


def test_a_groups_page_has_the_box_too(managed):
    managed.damlr("group", "add", "Team", "--at", "/corpus")
    managed.damlr("grant", "/corpus", "G:Team", "R")
    mona = managed.browser("mona")
    preview = press(mona, mona.get("/manage/groups/Team"), "/share", who="INL_LA:anna")
    assert mona.submit(preview, step="send").url.path == "/manage/groups/Team"
    assert reads(managed, "anna")
