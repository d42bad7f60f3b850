"""Class links: seats, an end date, and approval."""

import re
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

from tests.gateway.sharing.steps import accept, class_link, press, reads
from tests.mailbox import take_mail


def test_a_link_from_a_nodes_page_admits_as_many_as_it_has_seats(managed):
    mona = managed.browser("mona")
    page = mona.get("/manage/tree/corpus/stories")
    page = press(mona, page, "/class-links", group="Our class", seats="2", until="2099-06-30")
    assert (page.status_code, 'id="class-group-faults"' in page.text) == (400, True)
    page = press(mona, page, "/class-links", group="Class")
    link = re.search(r'id="class-link">(.*?)<', page.text)[1]
    managed.person("late")
    replies = [accept(managed, user, link) for user in ("anna", "anna", "otto", "late")]
    assert [each.status_code for each in replies] == [200, 200, 200, 404]
    assert [reads(managed, user) for user in ("anna", "otto", "late")] == [True, True, False]
    assert {each["until"] for each in managed.json("group", "show", "Class")} == {"2099-06-30"}
    assert "2 of 2 seats are taken" in mona.get("/manage/groups/Class").text


def test_the_last_seat_goes_to_one_of_many_at_once(managed):
    link = class_link(managed, seats=1)
    scripts = [managed.script(f"student{n}") for n in range(6)]
    with ThreadPoolExecutor(6) as pool:
        replies = pool.map(lambda s: s.post("/api/v1/me/invitations", json={"url": link}), scripts)
    assert sorted(each.status_code for each in replies) == [200] + [404] * 5


def test_somebody_who_was_removed_cannot_come_back_by_it(managed):
    link = class_link(managed)
    accept(managed, "anna", link)
    managed.damlr("group", "remove", "Class", "U:anna")
    accept(managed, "anna", link)
    assert not reads(managed, "anna")


def test_with_approval_nobody_is_in_until_a_manager_says_so(managed):
    link, anna, mona = class_link(managed, approval=True), *map(managed.browser, ("anna", "mona"))
    assert "You have asked to join" in press(anna, anna.get(link), "/invitations/").text
    assert accept(managed, "otto", link).json()["state"] == "awaiting-approval"
    assert not reads(managed, "anna")
    assert [each["To"] for each in take_mail(managed)] == ["mona@example.org"]
    own = {"user": "otto", "decision": "approve"}
    assert (
        managed.script("otto").post("/api/v1/class-links/1/decisions", json=own).status_code == 404
    )

    page = mona.get("/manage/groups/Class")
    press(mona, page, "/seats", user="INL_LA:anna", decision="approve")
    managed.damlr("class-link", "decline", 1, "otto")
    managed.damlr("class-link", "approve", 1, "otto", status=1)
    assert accept(managed, "otto", link).json()["state"] == "declined"
    assert (reads(managed, "anna"), reads(managed, "otto")) == (True, False)
    assert [each["To"] for each in take_mail(managed)] == ["anna@example.org", "otto@example.org"]
    assert managed.json("class-link", "list")[0]["open_seats"] == 1


def test_it_ends_on_its_date_and_when_replaced_or_closed(managed):
    today = managed.archive.clock().date()
    create = ("class-link", "create", "Class", "--at", "/corpus", "--seats", 5, "--until", today)
    first = managed.damlr(*create).stdout.strip()
    accept(managed, "anna", first)
    second = managed.damlr("class-link", "renew", 1).stdout.strip()
    assert [managed.browser().get(each).status_code for each in (first, second)] == [404, 200]
    managed.ahead = timedelta(days=1)
    assert (accept(managed, "otto", second).status_code, reads(managed, "anna")) == (404, False)
    managed.ahead = timedelta()
    managed.damlr("class-link", "close", 1)
    assert (accept(managed, "otto", second).status_code, reads(managed, "anna")) == (404, True)


def test_it_is_only_for_ones_own_group_and_grants_nothing_to_an_old_one(managed):
    managed.damlr("group", "add", "Old", "U:anna", "--at", "/corpus")
    wanted = {"group": "Old", "seats": 5, "until": "2099-01-01"}
    for user, more, status in [
        ("otto", {}, 403),
        ("otto", {"group": "New", "at": "/corpus"}, 403),
        ("mona", {"at": "/corpus"}, 400),
        ("admin", {"group": "Academic", "at": "/"}, 400),
        ("mona", {"until": "2001-01-01"}, 400),
        ("mona", {"seats": 1001}, 400),
        ("mona", {}, 201),
    ]:
        reply = managed.script(user).post("/api/v1/class-links", json=wanted | more)
        assert reply.status_code == status, more
    assert not reads(managed, "anna")


def test_erasure_keeps_a_used_seat_and_frees_one_that_waits(managed):
    link = class_link(managed, approval=True)
    for user in ("anna", "otto"):
        accept(managed, user, link)
    managed.damlr("class-link", "approve", 1, "anna")
    for user in ("anna", "otto"):
        managed.damlr("account", "erase", user, "--yes")
    [listed] = managed.json("class-link", "list")
    assert listed["open_seats"] == 1
    assert all(each["name"].startswith("ERASED:") for each in listed["people"])
