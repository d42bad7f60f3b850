"""Invitations and class links against the naive model of the decision.

In the model, a link is nothing until somebody takes it up while it works. It then becomes one rule
or one membership. Everybody's IdP asserts the invited address, and the model ignores that.
"""

import random
from collections import Counter
from contextlib import suppress
from datetime import timedelta
from types import SimpleNamespace

from gateway.archive.actors import OPERATOR
from gateway.base.errors import NotFoundError
from gateway.previews.explain import explain
from gateway.rights import roles
from gateway.rights.powers import actor_for
from gateway.sharing import accepting, class_links, invitations, places
from policies import Question
from tests.mailbox import link_in, take_mail
from tests.policies import naive, worlds

FILES = {
    "/corpus/songs/lullaby.wav": ("audio", None),
    "/corpus/stories/flood.wav": ("audio", None),
    "/corpus/stories/elders/oath.wav": ("audio", None),
    "/corpus/words.lift": ("lexicon", None),
}
MANAGED = ("/corpus", "INL_LA:mona")


class Trial:
    """Each step is made both in the archive and in the model."""

    def __init__(self, site, chance):
        self.site, self.chance, self.links, self.met = site, chance, [], Counter()
        self.mona = site.person("mona")
        asserted = {"email": ["rita@example.org"]}
        self.people = [site.person(f"MPI_LA:u{n}", attributes=asserted) for n in range(3)]
        for command in (
            "manager add /corpus mona",
            "group add Class --at /corpus",
            "grant /corpus/songs G:Class R",
            "grant /corpus/words.lift MPI_LA:u0 DENY",
            "node set /corpus/stories/elders --no-inherit",
        ):
            site.damlr(*command.split())
        rules = [naive.Line("/corpus/songs", "G:Class", "R")]
        rules += [naive.Line("/corpus/words.lift", "U:MPI_LA:u0", "DENY")]
        self.world = naive.World(
            FILES, rules, managers=[MANAGED], isolated=frozenset({"/corpus/stories/elders"})
        )

    @property
    def now(self):
        return self.site.archive.clock()

    def offer(self):
        if not self.world.managers:
            return
        to = self.chance.choice(["/corpus", "/corpus/stories", *FILES, "G:Class", "G:Class"])
        until = self.now.date() + timedelta(days=self.chance.choice([0, 9, 20]))
        is_class = to == "G:Class" and self.chance.random() < 0.6
        with self.site.archive.write() as tx:
            mona = actor_for(tx, self.mona.id)
            if is_class:
                wanted = class_links.NewClassLink(group="Class", seats=2, until=until)
                made = class_links.create(tx, mona, wanted)
                number, url = made.id, made.url
            else:
                place = places.managed_place(tx, mona, to)
                [number] = invitations.send(
                    tx, mona, place, ["rita@example.org"], until, ""
                ).values()
        if not is_class:
            url = link_in(take_mail(self.site, "rita@example.org")[-1])
            for each in self.links:
                each.seats *= each.is_class or each.to != to
        ends = self.now + timedelta(days=9999 if is_class else 14)
        terms = {"to": to, "until": until, "ends": ends, "seats": 1 + is_class, "takers": set()}
        self.links.append(SimpleNamespace(id=number, url=url, is_class=is_class, **terms))

    def accept(self):
        link, who = self.chance.choice(self.links[-4:]), self.chance.choice(self.people)
        with suppress(NotFoundError), self.site.archive.write() as tx:
            found = accepting.find(tx, link.url.rpartition("=")[2])
            accepting.accept(tx, actor_for(tx, who.id), found)
        obstacles = {
            "used or withdrawn": len(link.takers) >= link.seats or who.id in link.takers,
            "expired": self.now >= link.ends or self.now.date() > link.until,
            "lapsed": not self.world.managers,
        }
        self.met.update([name for name, holds in obstacles.items() if holds] or ["accepted"])
        if not any(obstacles.values()):
            link.takers.add(who.id)
            if link.to == "G:Class":
                self.world.members.append((link.to, f"U:{who.user_id}", link.until))
            else:
                self.world.rules.append(
                    naive.Line(link.to, f"U:{who.user_id}", "R", last=link.until)
                )

    def withdraw(self):
        link = self.chance.choice(self.links[-4:])
        if link.seats and (link.is_class or not link.takers):
            with self.site.archive.write() as tx:
                (class_links.close if link.is_class else invitations.withdraw)(
                    tx, OPERATOR, link.id
                )
            link.seats = 0

    def dismiss_or_appoint(self):
        with self.site.archive.write() as tx:
            (roles.dismiss if self.world.managers else roles.appoint)(tx, OPERATOR, *MANAGED)
        if self.world.managers:
            for each in self.links:
                each.ends = min(each.ends, self.now)
        self.world.managers = [] if self.world.managers else [MANAGED]

    def wait(self):
        self.site.ahead += timedelta(days=self.chance.choice([1, 8, 15]))

    def compare(self):
        with self.site.archive.read() as tx:
            for who in self.people:
                user = naive.User([who.user_id], tx.now, accepted=frozenset(worlds.TEXTS))
                for path in FILES:
                    found = explain(tx, OPERATOR, who.user_id, path, Question(tx.today))
                    expected, _ = naive.answer(self.world, user, path, "R", tx.now, None, "http")
                    assert ("allow" if found.allowed else found.reason) == expected, (who, path)


def test_an_invitation_gives_nothing_until_it_is_accepted_and_then_just_its_grant(corpus):
    trial = Trial(corpus, random.Random(1))
    trial.offer()
    steps = [trial.offer, trial.accept, trial.withdraw, trial.dismiss_or_appoint, trial.wait]
    for step in trial.chance.choices(steps, [5, 8, 1, 1, 2], k=60):
        step()
        trial.compare()
    assert len(trial.met) == 4, trial.met
