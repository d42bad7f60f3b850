"""Who can read a node today, in a few plain sentences."""

from collections.abc import Mapping, Sequence
from datetime import date

from gateway.accounts.names import names_of
from gateway.base.i18n import _, ngettext
from gateway.database import Transaction
from gateway.previews import invited_people, link_holders
from gateway.previews.affected_people import ReaderKind
from gateway.rights.targets import target_of
from gateway.tree.store.nodes import NodeRow
from policies import Level, Question, Rule, Target
from policies.decision import WEB_SERVICE, inherits_from
from policies.principals import ACADEMIC, GUEST, REGISTERED
from policies.tree import level_of

MOST_NAMED = 5


def sentences(tx: Transaction, node: NodeRow) -> list[str]:
    """From what is set at the node and above it. What is inside a collection can differ."""
    target, question = target_of(tx, node), Question(tx.today, moment=tx.now)
    found = _of_rights(tx, target, node.is_resource)
    around = link_holders.links_around(tx, [node.path]).values()
    waiting = invited_people.reaching(tx, node)
    if links := sum(1 for each in around if link_holders.as_accepted(each, target, question).link):
        words = ngettext(
            "%d link opens it with no account.", "%d links open it with no account.", links
        )
        found.append(words % links)
    if invited := waiting[ReaderKind.INVITED]:
        words = ngettext("%d invitation is waiting.", "%d invitations are waiting.", invited)
        found.append(words % invited)
    if seats := waiting[ReaderKind.SEATS]:
        words = ngettext("%d seat in a class is open.", "%d seats in classes are open.", seats)
        found.append(words % seats)
    return found


def _of_rights(tx: Transaction, target: Target, is_resource: bool) -> list[str]:
    if any(node.withdrawn for node in target.lineage):
        return [_("Nobody can read this.")]
    if any(node.origin for node in target.lineage):
        return [_("This is a copy. The archive that has the original decides who can read it.")]
    rules = [
        rule
        for node in target.lineage
        for rule in node.rules
        if rule.denies or (rule.gives("R") and inherits_from(target, node.path))
        if _is_in_force(rule, tx.today) and (not is_resource or _covers(rule, target))
    ]
    names = names_of(tx, (rule.subject.name for rule in rules if rule.subject.kind == "user"))
    level = level_of(target, tx.today)[0]
    grants = [] if level is Level.CLOSED else [rule for rule in rules if not rule.denies]
    whole = [rule for rule in grants if is_resource or not (rule.type or rule.layer)]
    keys = {rule.subject.key for rule in whole}
    if level is Level.OPEN or GUEST in keys:
        found = [_("Anyone can read this, without signing in.")]
    else:
        found = [_main_sentence(level, whole, names)]
        if partly := _who([rule for rule in grants if rule.subject.key not in keys], names):
            found.append(_("Some of it is also open to %s.") % _listed(partly))
    if denied := _who([rule for rule in rules if rule.denies], names):
        words = _("Access is denied to %s.") if is_resource else _("Some or all is denied to %s.")
        found.append(words % _listed(denied))
    return found


def _main_sentence(level: Level, grants: Sequence[Rule], names: Mapping[str, str]) -> str:
    if level is Level.REGISTERED or any(rule.subject.key == REGISTERED for rule in grants):
        others = _who([rule for rule in grants if rule.anonymous], names)
        return _("This can be read by %s.") % _listed([_("anyone who signs in"), *others])
    who = [_("researchers and students")] * (level is Level.ACADEMIC) + _who(grants, names)
    if not who:
        return _("Only its managers have access.")
    return _("This can be read by %s.") % _listed([_("its managers"), *dict.fromkeys(who)])


def _who(rules: Sequence[Rule], names: Mapping[str, str]) -> list[str]:
    """Those that stand for the most people come first, since a long list is cut short."""
    built_in = {
        GUEST: _("everybody"),
        REGISTERED: _("anyone who signs in"),
        ACADEMIC: _("researchers and students"),
    }
    subjects = dict.fromkeys(rule.subject for rule in rules)
    found = []
    for each in sorted(subjects, key=lambda one: (one.kind == "user", one.key not in built_in)):
        words = {
            "group": _("the group %s") % each.name,
            "domain": _("anyone from %s") % each.key[2:],
            "network": _("visitors at %s") % each.name,
        }
        found.append(
            built_in.get(each.key) or words.get(each.kind) or names.get(each.key, each.name)
        )
    return found


def _listed(items: Sequence[str]) -> str:
    if len(items) > MOST_NAMED + 1:
        items = [*items[:MOST_NAMED], _("%d others") % (len(items) - MOST_NAMED)]
    if len(items) == 1:
        return items[0]
    return _("%(some)s and %(last)s") % {"some": ", ".join(items[:-1]), "last": items[-1]}


def _is_in_force(rule: Rule, day: date) -> bool:
    is_today = (rule.first_day or day) <= day <= (rule.last_day or day)
    return is_today and rule.service in (None, WEB_SERVICE)


def _covers(rule: Rule, target: Target) -> bool:
    return rule.type in (None, target.type) and rule.layer in (None, target.layer)
