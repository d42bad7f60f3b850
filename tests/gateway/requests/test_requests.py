from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest

from gateway.requests import submitting
from gateway.requests.reminders import send_reminders
from tests.mailbox import link_in, take_mail
from tests.site import SAMPLE

DEPOSITOR = "depositor@example.org"


def day(ahead):
    return (datetime.now(UTC) + timedelta(days=ahead)).date().isoformat()


def ask(site, status=201, user="anna", **fields):
    body = {"path": "/corpus", "purpose": "A study of tone", "until": day(30)} | fields
    reply = site.script(user).post("/api/v1/me/requests", json=body)
    assert reply.status_code == status, reply.text
    return reply.json()


def decide(site, action, *requests, status=200, user="mona", **fields):
    body = {"requests": [each["id"] for each in requests], "action": action, **fields}
    reply = site.script(user).post("/api/v1/verdicts", json=body)
    assert reply.status_code == status, reply.text
    return reply.json()


def readable(site):
    client = site.script("anna")
    return {name for name in SAMPLE if client.get(f"/r/corpus/{name}").status_code == 200}


def subjects(site):
    return sorted(
        (mail["To"].split("@")[0], mail["Subject"].split(":")[0]) for mail in take_mail(site)
    )


def need_consent(site, path="/corpus", depositor=DEPOSITOR):
    site.damlr("node", "requests", path, "depositor", "--depositor", depositor)


def test_question_answer_and_approval_with_mail_at_each_step(managed):
    request = ask(managed)
    assert subjects(managed) == [("anna", "We have your request"), ("mona", "New request")]
    anna = managed.script("anna")
    assert anna.get("/r/corpus/words.lift").json()["reason"] == "request-pending"
    decide(managed, "ask", request, text="Which tones?")
    assert subjects(managed) == [("anna", "A question for you")]
    anna.post(f"/api/v1/me/requests/{request['id']}/answer", json={"text": "All of them"})
    assert subjects(managed) == [("mona", "An answer to your question")]
    [approved] = decide(managed, "approve", request)["requests"]
    assert [step["kind"] for step in approved["steps"]] == [
        "submitted",
        "questioned",
        "answered",
        "approved",
    ]
    assert subjects(managed) == [("anna", "Request approved")]
    assert readable(managed) == set(SAMPLE)


def test_an_approval_needs_the_usage_declaration(managed):
    ben = managed.script("ben")
    shown = [f"{t['name']}:{t['sha256']}" for t in ben.get("/api/v1/me/outstanding-texts").json()]
    assert ben.post("/api/v1/me/acceptances", json={"texts": ["usage:1"]}).status_code == 409
    assert ben.post("/api/v1/me/acceptances", json={"texts": shown}).status_code == 204
    decide(managed, "approve", ask(managed, user="ben", email="ben@example.org"))
    texts = managed.script("ben").get("/api/v1/me/outstanding-texts?path=/corpus/words.lift").json()
    assert [text["name"] for text in texts] == ["usage"]


def test_an_approval_can_narrow_and_never_widen(managed):
    request = ask(managed, path="/corpus/stories", type="audio")
    for wider in ({"path": "/corpus"}, {"type": "lexicon"}, {"until": day(31)}, {"until": day(-1)}):
        decide(managed, "approve", request, status=400, **wider)
    decide(managed, "approve", request, path="/corpus/stories/elders", until=day(5))
    assert readable(managed) == {"stories/elders/oath.wav"}
    managed.ahead = timedelta(days=6)
    assert readable(managed) == set()


def test_only_the_lexica(managed):
    decide(managed, "approve", ask(managed, type="lexicon"))
    assert readable(managed) == {"words.lift"}


def test_opening_the_depositors_link_decides_nothing_and_it_works_once(managed):
    need_consent(managed)
    request = ask(managed)
    link = link_in(*take_mail(managed, DEPOSITOR))
    browser = managed.browser()
    page = browser.get(link)
    assert ("/consent/link?key=" in link, str(page.url)) == (True, f"{managed.url}/consent/")
    assert "A study of tone" in page.text
    assert "A study of tone" in browser.get(link.replace("link?key=", "")).text  # an older mail
    decide(managed, "approve", request, status=409)
    assert "Thank you" in browser.submit(page, decision="consent").text
    assert browser.submit(page, decision="decline").status_code == 404
    assert readable(managed) == set()
    decide(managed, "approve", request)
    assert readable(managed) == set(SAMPLE)


def test_the_depositor_declines(managed):
    need_consent(managed)
    request, browser = ask(managed), managed.browser()
    browser.submit(browser.get(link_in(*take_mail(managed, DEPOSITOR))), decision="decline")
    decide(managed, "approve", request, status=409)
    assert managed.json("request", "show", request["id"])["state"] == "refused"


@pytest.mark.parametrize("event", ["time", "withdrawal", "new link", "new depositor"])
def test_a_link_dies(managed, event):
    need_consent(managed)
    request = ask(managed, until=day(90))
    link = link_in(*take_mail(managed, DEPOSITOR))
    {
        "time": lambda: setattr(managed, "ahead", timedelta(days=31)),
        "withdrawal": lambda: managed.damlr("request", "withdraw", request["id"]),
        "new link": lambda: decide(managed, "ask-depositor", request),
        "new depositor": lambda: need_consent(managed, depositor="heir@example.org"),
    }[event]()
    assert managed.browser().get(link).status_code == 404


def test_consent_is_judged_by_the_procedure_at_approval(managed):
    request = ask(managed)
    need_consent(managed)
    decide(managed, "approve", request, status=409)
    managed.damlr("node", "requests", "/corpus", "closed")
    decide(managed, "approve", request, status=409)


def test_asking_for_the_whole_does_not_get_past_a_depositor_within(managed):
    need_consent(managed, "/corpus/stories/elders")
    managed.damlr("node", "requests", "/corpus/words.lift", "closed")
    managed.damlr("node", "set", "/corpus/songs", "--no-inherit")
    request = ask(managed)
    decide(managed, "approve", request, status=409, path="/corpus/stories/elders/oath.wav")
    assert len(decide(managed, "approve", request)["warnings"]) == 2
    assert readable(managed) == {"stories/flood.wav"}


def test_requests_that_cannot_be_made(managed, monkeypatch):
    managed.damlr("level", "/corpus/songs", "closed")
    managed.damlr("node", "requests", "/corpus/stories", "closed")
    for path in ("/corpus/songs/lullaby.wav", "/corpus/stories/flood.wav"):
        ask(managed, 409, path=path)
    for field, value in [
        ("until", "03/04/2099"),
        ("until", day(-1)),
        ("until", day(4000)),
        ("starts", day(31)),
        ("purpose", " "),
        ("purpose", "x" * 5001),
    ]:
        assert ask(managed, 400, **{field: value})["detail"].startswith(field)
    assert ask(managed, 400, user="mailless")["detail"].startswith("email")
    first = ask(managed)
    ask(managed, 409)
    ask(managed, 409, path="/other", renews=first["id"])
    monkeypatch.setattr(submitting, "MAX_PER_DAY", 1)
    ask(managed, 409, path="/other")


def test_a_request_is_seen_by_its_maker_and_its_managers_alone(managed):
    request = ask(managed)
    for user in ("otto", "sub"):
        client = managed.script(user)
        assert client.get("/api/v1/requests").json()["items"] == []
        assert client.post(f"/api/v1/me/requests/{request['id']}/withdraw").status_code == 404
        decide(managed, "approve", request, user=user, status=404)


def test_in_bulk_it_is_all_or_nothing(managed):
    need_consent(managed, "/corpus/stories")
    easy, hard = ask(managed, path="/corpus/songs"), ask(managed, path="/corpus/stories")
    decide(managed, "approve", easy, hard, status=409)
    decide(managed, "refuse", easy, hard, status=400)
    assert managed.json("rules", "dump") == []
    refused = decide(managed, "refuse", easy, hard, text="Not now")["requests"]
    assert [each["state"] for each in refused] == ["refused"] * 2


def test_two_managers_at_once_give_one_outcome(managed):
    clients = {"approve": managed.script("mona"), "refuse": managed.script("admin")}
    for name in SAMPLE:
        body = {"requests": [ask(managed, path=f"/corpus/{name}")["id"]], "text": "So be it"}
        with ThreadPoolExecutor() as pool:
            replies = [
                pool.submit(client.post, "/api/v1/verdicts", json=body | {"action": action})
                for action, client in clients.items()
            ]
        statuses = [reply.result().status_code for reply in replies]
        assert sorted(statuses) == [200, 409]
        assert (name in readable(managed)) == (statuses[0] == 200)


def test_reminders_and_a_refused_renewal(managed):
    first = ask(managed)
    decide(managed, "approve", first)
    decide(managed, "refuse", ask(managed, renews=first["id"], until=day(90)), text="No")
    assert readable(managed) == set(SAMPLE)
    take_mail(managed)
    for days, expected in [
        (10, []),
        (20, ["Your access ends soon"]),
        (21, []),
        (31, ["Your access has ended"]),
        (32, []),
    ]:
        managed.pass_time(days=days)
        send_reminders(managed.archive)
        assert [subject for _, subject in subjects(managed)] == expected


def test_no_reminder_after_a_renewal_but_one_for_a_membership(managed):
    first = ask(managed, until=day(3))
    decide(managed, "approve", first)
    decide(managed, "approve", ask(managed, renews=first["id"], until=day(90)))
    managed.damlr("group", "add", "Team", "U:otto", "--until", day(3))
    take_mail(managed)
    send_reminders(managed.archive)
    assert subjects(managed) == [("otto", "Your access ends soon")]


def test_my_access_ends_with_the_membership_that_leads_to_it(managed):
    managed.damlr("grant", "/corpus", "G:Outer", "R", "--until", day(50))
    managed.damlr("group", "add", "Outer", "G:Inner")
    managed.damlr("group", "add", "Inner", "U:anna", "--until", day(9))
    [grant] = managed.script("anna").get("/api/v1/me/grants").json()["items"]
    assert (grant["path"], grant["through"], grant["last_day"]) == ("/corpus", "Outer", day(9))


def test_the_same_on_the_command_line(managed):
    number = managed.damlr(
        "request", "submit", "anna", "/corpus", "--purpose", "Tone", "--until", day(9)
    ).stdout.strip()
    managed.damlr("request", "ask", number, "--question", "Why?")
    managed.damlr("request", "answer", number, "Because")
    assert [each["state"] for each in managed.json("request", "list")] == ["awaiting-decision"]
    managed.damlr("request", "approve", number, "--type", "annotation")
    managed.damlr("request", "refuse", number, "--reason", "Too late", status=1)
    assert readable(managed) == {"songs/lullaby.eaf"}
