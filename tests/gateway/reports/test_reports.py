"""Readers' names and purposes, and the monthly digest."""

from datetime import timedelta

from gateway.reports.digests import send_digests
from gateway.reports.naming import NOTICE
from gateway.rights import agreements
from tests.gateway.requests.test_requests import ask, decide
from tests.mailbox import take_mail

LEXICON, FLOOD = "/r/corpus/words.lift", "/r/corpus/stories/flood.wav"
NAMED = "/api/v1/usage/readers"


def named(site, user="mona"):
    return {each["user_id"]: each for each in site.script(user).get(NAMED).json()["items"]}


def access_agreement(site):
    with site.archive.read() as tx:
        return agreements.find(tx, "access").text


def read(site, user, *urls):
    assert {site.script(user).get(url).status_code for url in urls} == {200}


def test_only_uses_after_a_reader_was_told_are_named(managed):
    managed.damlr("level", "/corpus/stories", "open")
    decide(managed, "approve", ask(managed, type="lexicon"))
    read(managed, "anna", FLOOD)
    assert managed.script("mona").get(NAMED).status_code == 409
    assert "anna" not in managed.browser("mona").get("/manage/usage/readers").text
    admin, anna = managed.browser("admin"), managed.browser("anna")
    admin.submit(admin.get("/manage/usage/readers"), on="true")
    read(managed, "anna", "/r/corpus/stories/elders/oath.wav")
    read(managed, "otto", FLOOD)
    read(managed, None, FLOOD)
    assert named(managed) == {}
    page = anna.get(LEXICON)
    assert NOTICE in page.text
    anna.submit(page, decision="agree")
    [reader] = named(managed).values()
    assert (reader["name"], reader["latest"]) == ("Anna", ["/corpus/words.lift"])
    assert reader["purposes"] == ["A study of tone"]
    assert "A study of tone" in managed.browser("mona").get("/manage/usage/readers").text
    assert managed.json("report", "readers", "/corpus") == [reader]


def test_a_manager_learns_only_of_their_own_collections(managed):
    managed.damlr("level", "/corpus/stories", "open")
    managed.damlr("report", "names", "on")
    managed.person("anna")
    decide(managed, "approve", ask(managed, type="lexicon"))
    read(managed, "anna", LEXICON, FLOOD)
    managed.script("anna").get("/r/other/notes.txt")  # refused, and so no use
    [reader] = named(managed, "sub").values()
    assert (reader["latest"], reader["purposes"]) == (["/corpus/stories/flood.wav"], [])
    assert named(managed, "otto") == {}
    assert managed.script("sub").get(f"{NAMED}?path=/corpus").status_code == 403
    managed.damlr("account", "erase", "anna", "--yes")
    assert named(managed) == {}


def test_names_end_with_the_notice_and_do_not_come_back(managed):
    managed.damlr("level", "/corpus", "open")
    admin, before = managed.script("admin"), access_agreement(managed)
    admin.put("/api/v1/usage/names", json={"on": True, "notice": "Depositors see my name."})
    managed.person("anna")
    read(managed, "anna", LEXICON)
    assert list(named(managed)) == ["INL_LA:anna"]
    managed.damlr("report", "names", "on", "--notice", "Other words", status=1)
    managed.damlr("report", "names", "off")
    assert access_agreement(managed) == before
    managed.damlr("report", "names", "on")
    assert named(managed) == {}
    admin.post("/api/v1/texts", json={"name": "access", "text": "No notice."}).raise_for_status()
    assert not managed.json("report", "names")["on"]


def test_the_digest_comes_once_a_month_with_names_and_purposes(managed):
    managed.damlr("report", "names", "on")
    managed.person("anna")
    decide(managed, "approve", ask(managed))
    read(managed, "anna", LEXICON, FLOOD)
    mona = managed.browser("mona")
    mona.submit(mona.get("/manage/usage/digest"), decision="on")
    for user in ("otto", "sub", "admin"):
        managed.damlr("report", "digest", user, "on")
    managed.damlr("report", "digest", "anna", "on", status=1)
    managed.script("admin").put("/api/v1/usage/digest", json={"on": False})
    managed.damlr("manager", "remove", "/corpus/stories", "sub")
    take_mail(managed)
    send_digests(managed.archive)
    managed.ahead = timedelta(days=40)  # a clock that jumps
    send_digests(managed.archive)
    assert take_mail(managed) == []
    managed.ahead = timedelta()
    managed.pass_time(days=33 - managed.archive.clock().day)
    send_digests(managed.archive)
    send_digests(managed.archive)
    [(_, hers), (to, his)] = sorted((m["To"], m.get_content()) for m in take_mail(managed))
    assert "- /corpus/words.lift: 1" in hers
    assert "Anna (INL_LA:anna). Uses: 2. Their purpose:\n> A study of tone" in hers
    assert (to, ": 0." in his, "Anna" in his) == ("otto@example.org", True, False)


def test_the_digest_is_exported_and_erased(managed):
    managed.damlr("report", "digest", "otto", "on")
    assert managed.script("otto").get("/api/v1/me/export").json()["digest"]["on"]
    managed.damlr("account", "erase", "otto", "--yes")
    [erased] = [each for each in managed.json("account", "list") if each["erased_at"]]
    assert not managed.json("report", "digest", erased["user_id"])["on"]
