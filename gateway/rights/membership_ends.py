"""How long somebody stays in each of their groups."""

from datetime import date

from gateway.database import Transaction
from gateway.rights.store import groups
from policies import Subject
from policies.principals import ACADEMIC


def membership_ends(tx: Transaction, subject: Subject) -> dict[str, date]:
    """For each group, the last day of the longest-lasting chain that leads into it."""
    links = groups.memberships_of(tx, subject.grant_keys)
    ends = {link.group: date.min for link in links}
    sign_ins = (subject.person, *subject.person.linked) if subject.person else ()
    lapses = (each.attributes_lapse_at for each in sign_ins if each.academic)
    if ACADEMIC in ends and any(at and tx.now < at for at in lapses):
        ends[ACADEMIC] = date.max
    settled = False
    while not settled:
        settled = True
        for link in links:
            end = min(link.last_day or date.max, ends.get(link.member, date.max))
            if end > ends[link.group]:
                ends[link.group], settled = end, False
    return ends
