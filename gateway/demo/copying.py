"""The demo's archives as partners, of which one holds a copy of the other's stories."""

from gateway.archive import Archive
from gateway.archive.actors import OPERATOR
from gateway.base.errors import UnavailableError
from gateway.copies import offers, partnerships, replication
from gateway.demo import holdings
from gateway.demo.archives import Plan
from gateway.tree import editing as tree
from gateway.urids import publisher, records
from policies.paths import name_of, parent_of

COPY = "/copied-stories"


def copy_stories(origin: Archive, plan: Plan, holder: Archive, holder_plan: Plan) -> list[str]:
    """Both servers must be up. Returns lines for the guide."""
    for one, other in ((origin, holder), (holder, origin)):
        met = partnerships.fetch_partner(one, other.settings.link(""))
        with one.write() as tx:
            partnerships.add(tx, OPERATOR, met)
    stories = parent_of(f"/{plan.language.lower()}/{holdings.FEATURED}")
    with origin.write() as tx:
        offers.offer(tx, OPERATOR, holder_plan.id, stories)
    offers.compute_checksums(origin, stories, lambda count: None)
    publisher.publish(origin)
    if notes := replication.replicate(holder, OPERATOR, met, stories, COPY).notes:
        raise UnavailableError(f"the demo's copy failed: {notes[0]}")
    with holder.read() as tx:
        handle = tree.find(tx, f"{COPY}/{name_of(holdings.FEATURED)}").handle
    return [
        "",
        f"{holder_plan.name} holds a copy of the {plan.language} stories:",
        f"  The same handle, played from the copy: {records.url_of(holder.settings, str(handle))}",
        f"    Sign in as {holder_plan.researcher}. {plan.name} still decides, within seconds:",
        f"    damlr revoke {stories} G:StoryProject --home={origin.home}",
    ]
