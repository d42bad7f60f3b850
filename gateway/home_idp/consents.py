"""A person's consent before the home IdP tells a service provider about them."""

from datetime import datetime
from typing import NamedTuple

from gateway.archive.actors import record
from gateway.base.errors import NotFoundError
from gateway.base.i18n import _
from gateway.database import Transaction
from gateway.home_idp import identity_provider, service_providers
from gateway.home_idp.store import home_consents
from gateway.home_idp.store.home_consents import Consent
from gateway.keys import sp_metadata
from idp_bridge.home.model import ServiceProvider
from idp_bridge.home.release import Detail, released
from idp_bridge.person import Person


class GivenConsent(NamedTuple):
    provider_id: str
    provider_name: str
    details: list[str]
    given_at: datetime


def to_be_told(
    tx: Transaction, person: Person, provider: ServiceProvider
) -> dict[Detail, list[str]]:
    """Every value that the provider would get, by the function that fills the assertion."""
    settings, told = tx.settings, {}
    for detail in Detail:
        attributes = released(person, provider.release & {detail}, settings.id, settings.home.scope)
        if attributes:
            told[detail] = [value for values in attributes.values() for value in values]
    return told


def is_needed(tx: Transaction, person: Person, provider: ServiceProvider) -> bool:
    """Before the first release, and before a further detail. The archive itself needs none."""
    if provider.entity_id == sp_metadata.entity_id(tx.settings):
        return False
    return not any(
        each.provider_id == provider.entity_id
        and set(to_be_told(tx, person, provider)) <= set(each.details)
        for each in home_consents.of_person(tx, person.identifier)
    )


def give(tx: Transaction, person: Person, provider: ServiceProvider, shown: list[str]) -> None:
    """Only for the details that the page showed. If there are more by now, it is shown again."""
    details = [str(each) for each in to_be_told(tx, person, provider) if each in shown]
    home_consents.store(tx, Consent(person.identifier, provider.entity_id, details, tx.now))
    _record(tx, person, "consent-given", provider=provider.entity_id, details=details)


def refuse(tx: Transaction, person: Person, provider: ServiceProvider) -> None:
    home_consents.remove(tx, person.identifier, provider.entity_id)
    _record(tx, person, "consent-refused", provider=provider.entity_id)


def withdraw(tx: Transaction, person: Person, provider_id: str) -> None:
    if provider_id not in [each.provider_id for each in given_by(tx, person.identifier)]:
        raise NotFoundError(_("You have given no consent for this service."))
    home_consents.remove(tx, person.identifier, provider_id)
    _record(tx, person, "consent-withdrawn", provider=provider_id)


def given_by(tx: Transaction, identifier: str) -> list[GivenConsent]:
    names = {each.entity_id: each.name for each in service_providers.listing(tx)}
    return [
        GivenConsent(provider_id, names.get(provider_id, provider_id), details, given_at)
        for _identifier, provider_id, details, given_at in home_consents.of_person(tx, identifier)
    ]


def _record(tx: Transaction, person: Person, action: str, **details: object) -> None:
    actor = identity_provider.as_actor(tx.settings, person.identifier)
    record(tx, actor, action, user=actor.name, **details)
