"""When a link stops working, and that nothing revives or widens it by accident."""

import json
from datetime import timedelta

import pytest

from gateway.access.request_reader import Ask
from gateway.tree import editing as tree
from tests.links import answer, cookie_header, holder, make_link

SONG, FLOOD, OATH = (
    f"/corpus/{name}.wav" for name in ("songs/lullaby", "stories/flood", "stories/elders/oath")
)
STORIES = "/corpus/stories"


def states(site):
    return [each["state"] for each in site.json("link", "list")]


def test_a_link_works_through_its_last_day_and_a_browser_keeps_it_for_a_month(corpus):
    long = make_link(corpus, STORIES, days=100)
    aunt, uncle = holder(corpus, make_link(corpus, STORIES, days=1)), holder(corpus, long)
    for days, expected in [(1, "allow allow"), (2, "sign-in allow"), (31, "sign-in sign-in")]:
        corpus.ahead = timedelta(days=days)
        assert f"{answer(aunt, FLOOD)} {answer(uncle, FLOOD)}" == expected
    corpus.pass_time(days=32)
    corpus.run_jobs()
    assert answer(holder(corpus, long), FLOOD) == "allow"


def test_revoking_stops_a_download_under_way(corpus):
    aunt = holder(corpus, make_link(corpus, STORIES))
    reader = corpus.app.extensions["damlr"].reader
    caller = corpus.gate.identify(*reader.secrets({"cookie": cookie_header(aunt)["Cookie"]}))
    with corpus.archive.read() as tx:
        node = tree.find(tx, FLOOD)
    ask = Ask("file", node.path)
    assert corpus.gate.check_again(caller, ask).found[1].allowed
    corpus.damlr("link", "revoke", 1)
    assert not corpus.gate.check_again(caller, ask).found[1].allowed


@pytest.mark.parametrize(
    ("maker", "loses", "regains"),
    [
        ("mona", "manager remove /corpus mona", "manager add /corpus mona"),
        ("admin", "administrator remove admin", "administrator add admin"),
        ("mona", "node move /corpus/stories /other/s", "node move /other/s /corpus/stories"),
        ("mona", "account erase mona --yes", "manager add /corpus mona"),
    ],
)
def test_a_link_lapses_for_good_with_its_makers_role(managed, maker, loses, regains):
    aunt = holder(managed, make_link(managed, STORIES, by=maker))
    assert answer(aunt, FLOOD) == "allow"
    managed.damlr(*loses.split())
    managed.damlr(*regains.split())
    managed.damlr("held", "release", STORIES, status=None)
    assert (answer(aunt, FLOOD), states(managed)) == ("sign-in", ["lapsed"])


def test_a_link_rests_while_its_maker_is_suspended(managed):
    aunt = holder(managed, make_link(managed, STORIES, by="mona"))
    managed.damlr("account", "suspend", "mona")
    managed.run_jobs()
    assert (answer(aunt, FLOOD), states(managed)) == ("sign-in", ["maker-blocked"])
    managed.damlr("account", "resume", "mona")
    assert answer(aunt, FLOOD) == "allow"


def test_a_restore_pauses_every_link_until_it_is_resumed(corpus):
    urls = [make_link(corpus, STORIES) for _ in range(2)]
    cookies = [cookie_header(holder(corpus, url)) for url in urls]
    corpus.damlr("backup", corpus.folder / "backup")
    corpus.damlr("link", "revoke", 1)
    assert "link resume" in corpus.restore(corpus.folder / "backup").output

    def statuses():
        reading = [corpus.script().get(f"/r{FLOOD}", headers=each) for each in cookies]
        return [reply.status_code for reply in (*reading, *map(corpus.browser().get, urls))]

    assert (statuses(), states(corpus)) == ([401, 401, 404, 404], ["paused"] * 2)
    corpus.damlr("link", "resume", 2)
    assert statuses() == [401, 200, 404, 200]


def test_no_link_opens_anything_where_links_are_forbidden(corpus):
    above, inside = (holder(corpus, make_link(corpus, path)) for path in ("/corpus", OATH))
    corpus.damlr("link", "forbid", STORIES)
    assert [answer(above, SONG), answer(above, OATH)] == ["allow", "sign-in"]
    assert (answer(inside, OATH), corpus.json("link", "forbidden")) == ("sign-in", [STORIES])
    new = ("link", "create", OATH, "--label", "x", "--until", "2030-01-01")
    for command in (new, ("link", "resume", 2), ("link", "allow", OATH)):
        assert "forbidden" in corpus.damlr(*command, status=1).output
    corpus.damlr("node", "move", f"{STORIES}/elders", "/elders")
    assert answer(inside, "/elders/oath.wav") == "sign-in"
    corpus.damlr("link", "allow", STORIES)
    assert (answer(above, FLOOD), states(corpus)) == ("allow", ["working", "paused"])


@pytest.mark.parametrize(
    ("top", "preparation", "expected"),
    [
        (STORIES, "ls", "closed"),
        ("/corpus", "link forbid /corpus/songs", "closed"),
        ("/corpus", "node set /corpus/songs --no-inherit", "closed"),
        ("/corpus", "ls", "allow"),
        (STORIES, "level /corpus/songs open", "allow"),
    ],
)
def test_what_is_moved_into_the_reach_of_a_link_is_held(corpus, top, preparation, expected):
    aunt = holder(corpus, make_link(corpus, top))
    corpus.damlr(*preparation.split())
    corpus.damlr("node", "move", SONG, f"{STORIES}/moved.wav")
    assert answer(aunt, f"{STORIES}/moved.wav") == expected


def test_a_link_follows_its_collection_and_not_its_old_path(corpus):
    aunt = holder(corpus, make_link(corpus, STORIES))
    corpus.damlr("node", "move", STORIES, "/corpus/tales")
    corpus.damlr("node", "move", "/corpus/songs", STORIES)
    assert answer(aunt, "/corpus/tales/flood.wav") == "allow"
    assert answer(aunt, f"{STORIES}/lullaby.wav") == "sign-in"


@pytest.mark.parametrize("how", ["rename", "copy"])
def test_an_import_gives_a_link_new_files_but_no_known_ones(site, how):
    folder = site.deposit()
    site.damlr("verify", "/corpus")
    aunt = holder(site, make_link(site, STORIES))
    song, inside = folder / "songs/lullaby.wav", folder / "stories/lullaby.wav"
    song.rename(inside) if how == "rename" else inside.write_bytes(song.read_bytes())
    site.deposit({"stories/new.wav": b"new"})
    assert answer(aunt, f"{STORIES}/new.wav") == "allow"
    assert "allow" not in {answer(aunt, SONG), answer(aunt, f"{STORIES}/lullaby.wav")}


def test_export_and_erasure_cover_links(managed):
    anna = holder(managed, make_link(managed, STORIES, by="mona"), "anna")
    mona, own = (
        json.loads(managed.damlr("account", "export", user).stdout)["links"]
        for user in ("mona", "anna")
    )
    assert ([each["path"] for each in mona["made"]], len(own["opened"])) == ([STORIES], 1)
    managed.damlr("account", "erase", "anna", "--yes")
    assert answer(anna, FLOOD) == "sign-in"
    assert "anna" not in managed.damlr("audit", "changes", "--json").stdout.lower()
