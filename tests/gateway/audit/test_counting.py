"""Counting past days ahead of time changes no report."""

import random
from datetime import timedelta

from gateway.archive.actors import OPERATOR
from gateway.audit import counting, usage
from gateway.audit.retention import prune
from gateway.audit.store import daily_uses, decisions
from gateway.audit.store.decisions import DecisionRow
from gateway.tree.store import nodes
from tests.site import SAMPLE


def add_uses(site, days_ago, count, seed=1):
    chance = random.Random(seed)
    with site.archive.write() as tx:
        known = list(nodes.by_paths(tx, [f"/corpus/{name}" for name in SAMPLE]).values())
        for ago in sorted(chance.choices(days_ago, k=count), reverse=True):
            at, node = tx.now - timedelta(days=ago), chance.choice(known)
            who = (chance.choice([None, seed, 2, 3]), None, None, f"192.0.2.{seed}")
            answer = (chance.choice("RRW"), chance.random() < 0.8, "level", None, None)
            decisions.add(tx, [DecisionRow(at, at, 1, *who, "file", node.id, node.path, *answer)])


def reports(site):
    with site.archive.read() as tx:
        periods = [usage.Period(path=path) for path in (None, "/corpus/stories")]
        return [
            (usage.summary(tx, OPERATOR, p), list(usage.uses(tx, OPERATOR, p))) for p in periods
        ]


def counted_days(site):
    with site.archive.read() as tx:
        return len(daily_uses.counted(tx, tx.today - timedelta(days=999), tx.today))


def counted_afresh(site):
    with site.archive.write() as tx:
        tx.execute(daily_uses.counted_days.delete())
    return reports(site)


def test_counted_days_give_the_same_reports(corpus, monkeypatch):
    monkeypatch.setattr(usage, "MOST_USED", 2)
    add_uses(corpus, [0, 0, 0, 1, 2, 5, 6], 120)
    expected = reports(corpus)
    counting.count_past_days(corpus.archive)
    assert counted_days(corpus) == 6
    assert reports(corpus) == expected
    add_uses(corpus, [2, 3], 30, seed=4)  # from a host that was away
    assert counted_days(corpus) == 4
    assert expected != reports(corpus) == counted_afresh(corpus)


def test_a_day_that_gains_a_decision_while_it_is_counted_is_counted_again(corpus, monkeypatch):
    add_uses(corpus, [1], 10)
    write = counting.in_short_transactions

    def after_a_late_line(archive, steps, *conditions):
        if conditions:
            add_uses(corpus, [1], 10, seed=4)
        write(archive, steps, *conditions)

    monkeypatch.setattr(counting, "in_short_transactions", after_a_late_line)
    counting.count_past_days(corpus.archive)
    assert counted_days(corpus) == 0


def test_the_counts_go_with_the_decisions(corpus):
    corpus.configure("[audit]\nretention_days = 4")
    add_uses(corpus, [1, 6], 30)
    counting.count_past_days(corpus.archive)
    before = reports(corpus)
    prune(corpus.archive)
    after = reports(corpus)
    counting.count_past_days(corpus.archive)
    with corpus.archive.read() as tx:
        assert len({row.day for row in tx.execute(daily_uses.daily_uses.select())}) == 1
    assert before != after == counted_afresh(corpus)
