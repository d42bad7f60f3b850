"""Setting the two archives up, each trusting the other's home IdP."""

from pathlib import Path
from typing import NamedTuple

from gateway.archive import Archive
from gateway.archive.actors import OPERATOR
from gateway.base.settings import FILE_NAME
from gateway.demo import holdings
from gateway.home_idp import consents, identity_provider, local_accounts, service_providers
from gateway.home_idp.store import home_accounts
from gateway.keys import sp_metadata
from gateway.operations.setup import create_archive
from gateway.signin import trusted_sources
from idp_bridge.home.metadata import describe
from idp_bridge.home.release import Detail
from idp_bridge.names import Profile
from idp_bridge.person import Person

PASSWORD = "demo-password"  # noqa: S105 - printed for all to see, on loopback


class Plan(NamedTuple):
    id: str
    name: str
    prefix: str
    language: str
    researcher: str
    manager: str
    profile: Profile  # by which the other archive's people sign in here


COAST = Plan(
    "COASTA", "Coast Language Archive", "99901", "Velari", "cora", "max", Profile.SAML1_ARTIFACT
)
HILLS = Plan("HILLSA", "Hill Sound Archive", "99902", "Tormuk", "hugo", "mia", Profile.SAML2_POST)


def set_up(folder: Path, plan: Plan, other: Plan, port: int) -> Archive:
    home = folder / plan.id.lower()
    values = {
        "id": plan.id,
        "name": plan.name,
        "prefix": plan.prefix,
        "contact": "archive@example.org",
    }
    create_archive(home, values | {"url": f"http://127.0.0.1:{port}"}, [plan.manager])
    with (home / FILE_NAME).open("a", encoding="utf-8") as settings:
        settings.write('\n[home.guests]\nregistration = "approval"\n')
    archive = Archive(home)
    identity_provider.turn_on(archive, OPERATOR)
    for name in (plan.researcher, plan.manager):
        person = Person(
            name,
            name.title(),
            "Example",
            affiliation=plan.name,
            emails=(f"{name}@example.org",),
            statuses=("staff",),
        )
        local_accounts.add(archive, OPERATOR, person, PASSWORD)
    members = [f"U:{other.id}:{other.researcher}"]
    holdings.stock(archive, folder / plan.language.lower(), plan.language, plan.manager, members)
    return archive


def admit(host: Archive, visitors: Archive, profile: Profile) -> None:
    """Let one archive's people sign in at the other."""
    with_query, ours = profile is Profile.SAML1_ARTIFACT, sp_metadata.metadata(host)
    with visitors.write() as tx:
        service_providers.trust(tx, OPERATOR, ours, attribute_query=with_query)
    provider = service_providers.find(visitors, sp_metadata.entity_id(host.settings))
    with visitors.write() as tx:  # the people of the demo have given their consent before
        for account in home_accounts.everyone(tx):
            if provider:
                consents.give(tx, account.person, provider, list(Detail))
    file = host.home / f"{visitors.settings.id}.xml"
    file.write_bytes(describe(identity_provider.home_idp(visitors)))
    trusted_sources.add(
        host,
        visitors.settings.id,
        str(file),
        trusted_sources.SourceOptions(academic=True, profile=profile),
    )
