"""A manager's look-up of a person at a partner archive, among those who agreed to be listed."""

import re
import unicodedata
from typing import Annotated

from pydantic import BaseModel, Field

from gateway.archive import Archive, rate_limits
from gateway.archive.actors import Actor, BlockedError, record
from gateway.base.errors import ForbiddenError, InputError, NotFoundError
from gateway.base.i18n import _
from gateway.database import Transaction
from gateway.home_idp import account_status, identity_provider, people
from gateway.home_idp.store import home_consents
from gateway.home_idp.store.home_consents import Listing
from gateway.partners import messages
from gateway.partners.calls import PartnerClient, as_partner_errors
from gateway.partners.store import partners
from gateway.partners.store.partners import Partner
from idp_bridge.home.release import Detail
from idp_bridge.person import Person, is_identifier

ROUTE = "/partner/people"
MAX_TEXT = 200
MAX_FOUND = 10
_MIN_BYTES = 3  # three Latin letters, or one Chinese character
_REPLY_SECONDS = 10

Line = Annotated[str, Field(max_length=2 * MAX_TEXT + 1)]


class Query(BaseModel):
    text: str = Field(max_length=MAX_TEXT)


class ListedPerson(BaseModel):
    user_id: Line
    name: Line
    affiliation: Line


class Answer(BaseModel):
    people: list[ListedPerson] = Field(max_length=MAX_FOUND)
    more: bool = False


def set_listed(tx: Transaction, person: Person, is_listed: bool) -> None:
    if is_listed == bool(home_consents.listing_of(tx, person.identifier)):
        return
    if is_listed:
        home_consents.store_listing(tx, Listing(person.identifier, _index(tx, person), tx.now))
    else:
        home_consents.unlist(tx, person.identifier)
    actor = identity_provider.as_actor(tx.settings, person.identifier)
    record(tx, actor, "listing-agreed" if is_listed else "listing-withdrawn", user=actor.name)


def refresh(tx: Transaction, person: Person) -> None:
    """After their name or address may have changed."""
    listing = home_consents.listing_of(tx, person.identifier)
    if listing and listing.words != (words := _index(tx, person)):
        home_consents.store_listing(tx, listing._replace(words=words))


def answer(archive: Archive, partner: Partner, text: str) -> Answer:
    """Each match is looked up afresh, so nobody is named who has left or is suspended."""
    rate_limits.LOOK_UPS_OF_PARTNER.spend(archive, partner.id)
    wanted = _beginnings(text)
    with archive.read() as tx:
        is_on = identity_provider.is_on(tx)
        names = home_consents.listed_with(tx, wanted, MAX_FOUND + 1) if is_on else []
    found = list(filter(None, (_described(archive, name, wanted) for name in names[:MAX_FOUND])))
    with archive.write() as tx:
        users = [each.user_id for each in found]
        record(tx, Actor(partner.id), "people-looked-up", partner=partner.id, users=users)
    return Answer(people=found, more=len(names) > MAX_FOUND)


def ask(archive: Archive, actor: Actor, partner_id: str, text: str) -> Answer:
    """A partner is believed only about userIDs under its own federation ID."""
    if not actor.subtrees:
        raise ForbiddenError(_("You do not manage any collection here."))
    _beginnings(text)
    with archive.read() as tx:
        partner = partners.gateways(tx).get(partner_id.upper())
    if partner is None:
        raise NotFoundError(_("%r is not a partner archive.") % partner_id[:20])
    rate_limits.LOOK_UPS_OF_MANAGER.spend(archive, actor.name)
    with archive.write() as tx:
        record(tx, actor, "partner-asked-for-people", partner=partner.id)
    with PartnerClient(archive, partner, _REPLY_SECONDS) as client, as_partner_errors(partner):
        said = messages.parse(Answer, client.call("POST", ROUTE, body={"text": text}), "the answer")
    theirs = [each for each in said.people if _is_of(partner, each.user_id)]
    return Answer(people=theirs, more=said.more)


def _is_of(partner: Partner, user_id: str) -> bool:
    federation_id, _colon, identifier = user_id.partition(":")
    return federation_id == partner.id and is_identifier(identifier)


def _described(archive: Archive, identifier: str, wanted: list[str]) -> ListedPerson | None:
    try:
        found = people.find(archive, identifier)
        if found is None or found.person.identifier != identifier:
            return None
        with archive.read() as tx:
            account_status.require_not_blocked(tx, found.person)
            words = _index(tx, found.person)
    except (BlockedError, people.UnusableAccountError):
        return None
    if not all(f" {each}" in words for each in wanted):
        return None
    shows_affiliation = Detail.AFFILIATION in archive.settings.home.release
    return ListedPerson(
        user_id=identity_provider.user_id(archive.settings, identifier),
        name=_name(tx, found.person),
        affiliation=found.person.affiliation[:MAX_TEXT] if shows_affiliation else "",
    )


def _name(tx: Transaction, person: Person) -> str:
    parts = {Detail.FIRST_NAME: person.first_name, Detail.LAST_NAME: person.last_name}
    shown = (part[:MAX_TEXT] for key, part in parts.items() if key in tx.settings.home.release)
    return " ".join(filter(None, shown))


def _index(tx: Transaction, person: Person) -> str:
    """An address is marked, so that only the whole of it matches."""
    addresses = person.emails if Detail.EMAIL in tx.settings.home.release else ()
    words = [*_words(_name(tx, person)), *(f"@{each.lower()}" for each in addresses)]
    return f" {' '.join(words)} "


def _beginnings(text: str) -> list[str]:
    if len(text) > MAX_TEXT or not text.isprintable():
        raise InputError(_("Write at most %d characters of plain text.") % MAX_TEXT)
    if "@" in text and len(text.split()) == 1:
        return [f"@{text.strip().lower()} "]
    words = _words(text)
    if len("".join(words).encode()) < _MIN_BYTES:
        raise InputError(_("Give at least three letters of a name, or a whole e-mail address."))
    return words


def _words(text: str) -> list[str]:
    """Without case and accents, and each once."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    plain = "".join(each for each in letters if not unicodedata.category(each).startswith("M"))
    return list(dict.fromkeys(re.findall(r"\w+", plain)))
