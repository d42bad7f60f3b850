"""A clock that jumps, at the origin or at the copy, and comes back."""

from datetime import timedelta

import pytest

from gateway.app import doctor, scheduler
from gateway.archive import trusted_time
from gateway.audit.retention import prune
from gateway.mail import sending as mail
from gateway.mail import store as outbox
from gateway.urids.store import handle_records
from tests.partners import catch_up

LULLABY = "/r/corpus/songs/lullaby.wav"
HOURS, YEARS = timedelta(hours=2), timedelta(days=3 * 365)


def take_turns(site, *names):
    """As a server runs them: only when their turn has come."""
    for job in scheduler.JOBS:
        if job.name in names:
            scheduler._attempt(site.archive, job._replace(every=timedelta(microseconds=1)))


def verdicts(site, subject):
    return [each.verdict for each in doctor.examine(site.archive) if each.subject == subject]


@pytest.fixture
def ann(origin, copy):
    origin.person("ann")
    origin.damlr("grant", "/corpus", "U:ann", "R")
    catch_up(origin, copy)
    return copy.script("MPI_LA:ann")


@pytest.mark.parametrize("jump", [HOURS, YEARS, -YEARS], ids=str)
@pytest.mark.parametrize("where", ["origin", "copy", "both"])
def test_revocations_arrive_after_a_jump(origin, copy, ann, jump, where):
    origin.ahead = jump * (where != "copy")
    copy.ahead = jump * (where != "origin")
    origin.damlr("level", "/corpus/stories", "registered")
    for _ in ("during", "after"):
        take_turns(origin, "statements")
        take_turns(copy, "origins")
        origin.ahead = copy.ahead = timedelta()
    assert ann.get(LULLABY).status_code == 200
    origin.damlr("revoke", "/corpus", "U:ann")
    take_turns(origin, "statements")
    take_turns(copy, "origins")
    assert ann.get(LULLABY).json()["reason"] == "ask-origin"
    assert verdicts(copy, "partner MPI_LA") == verdicts(origin, "partner INL_LA") == ["ok"]


@pytest.mark.parametrize("jump", [HOURS, YEARS], ids=str)
def test_what_was_heard_while_the_clocks_were_ahead_does_not_last_longer(origin, copy, ann, jump):
    origin.ahead = copy.ahead = jump
    catch_up(origin, copy)
    ann.get(LULLABY)
    origin.stop()
    origin.ahead = copy.ahead = timedelta()
    assert verdicts(copy, "partner MPI_LA") == ["failure"]
    assert verdicts(origin, "partner INL_LA") == ["warning"]
    take_turns(copy, "origins")
    for copy.ahead in (timedelta(), timedelta(hours=25)):
        assert ann.get(LULLABY).json()["reason"] == "rights-stale"


def test_a_jump_ahead_deletes_nothing(corpus):
    corpus.person("ann")
    corpus.damlr("grant", "/corpus", "U:ann", "R")
    script = corpus.script("ann")
    script.get(LULLABY)
    corpus.archive.short_lived.claim("saml-used", "an assertion", HOURS)
    before = corpus.json("audit"), corpus.json("audit", "changes")
    corpus.ahead = YEARS
    corpus.run_jobs()
    corpus.run_jobs()
    assert verdicts(corpus, "clock") == ["warning"]
    corpus.ahead = timedelta()
    assert (corpus.json("audit"), corpus.json("audit", "changes")) == before
    assert script.get(LULLABY).status_code == 200
    assert corpus.archive.short_lived.is_claimed("saml-used", "an assertion")
    assert verdicts(corpus, "clock") == []


def test_an_entry_made_while_the_clock_was_behind_takes_no_other_with_it(corpus):
    corpus.script().get(LULLABY)
    corpus.json("audit")
    corpus.ahead = -YEARS
    corpus.token("ann")
    corpus.script().get(LULLABY)
    assert verdicts(corpus, "clock") == ["failure"]
    before = corpus.json("audit"), corpus.json("audit", "changes")
    corpus.ahead = timedelta()
    prune(corpus.archive)
    assert (corpus.json("audit"), corpus.json("audit", "changes")) == before


def test_the_trusted_time_catches_up_as_time_is_seen_to_pass(site, monkeypatch):
    site.ahead = timedelta(days=10)
    for days, expected in ((0, ["warning"]), (4, ["warning"]), (5, [])):
        with monkeypatch.context() as patch:
            patch.setattr(trusted_time, "monotonic", lambda days=days: days * 86400)
            trusted_time.keep_up(site.archive)
        assert verdicts(site, "clock") == expected
    site.damlr("doctor", "--confirm-clock", status=None)  # commands see the real clock
    assert verdicts(site, "clock") == ["warning"]


def test_mail_that_was_queued_while_the_clock_was_ahead_is_due(site):
    site.ahead = HOURS
    with site.archive.write() as tx:
        mail.queue(tx, "ann@example.org", "Hello", "Hello")
    site.ahead = timedelta()
    with site.archive.read() as tx:
        assert outbox.next_due(tx).subject == "Hello"


def test_a_record_that_changed_while_the_clock_was_ahead_is_due(site):
    site.ahead = YEARS
    with site.archive.write() as tx:
        handle_records.touch(tx, ["1839/X"])
    site.ahead = timedelta()
    with site.archive.read() as tx:
        assert [each.handle_key for each in handle_records.outbox(tx, 10)] == ["1839/X"]


def test_a_worker_forgets_what_it_worked_out_while_the_clock_was_ahead(corpus):
    corpus.person("ann")
    corpus.damlr("level", "/corpus", "registered")
    tomorrow = corpus.archive.clock().date() + timedelta(days=1)
    corpus.damlr("group", "add", "barred", "U:ann", "--until", tomorrow)
    corpus.damlr("grant", "/corpus", "G:barred", "DENY")
    ann = corpus.script("ann")
    corpus.ahead = timedelta(days=3)
    assert ann.get(LULLABY).status_code == 200
    corpus.ahead = timedelta()
    corpus.gate.refresh()
    assert ann.get(LULLABY).json()["reason"] == "denied"
