"""Finding an identity provider, by its name or by a search."""

from collections import Counter
from dataclasses import dataclass
from datetime import timedelta
from typing import NamedTuple

from gateway.archive import Archive, rate_limits
from gateway.base import call_limits
from gateway.base.settings.signin import IdpSettings
from gateway.database import Transaction
from gateway.home_idp import identity_provider
from gateway.signin import metadata_feeds
from gateway.signin.openid import providers
from gateway.signin.openid.providers import OpenIdProvider
from gateway.signin.store import idps
from gateway.signin.store.idps import Entry, Kind, Source
from idp_bridge import discovery
from idp_bridge.errors import Problem, SamlError, quoted
from idp_bridge.metadata.reader import MAX_ENTITY_ID_LENGTH
from idp_bridge.names import Profile
from idp_bridge.sp.identity import EXTRA_PREFIX
from idp_bridge.sp.trust import TrustedIdp

MAX_CHOICES = 20
MAX_SEARCH_LENGTH = 200
MAX_SEARCH_WORDS = 12


@dataclass(frozen=True)
class Provider:
    idp: TrustedIdp
    academic: bool = False
    openid: OpenIdProvider | None = None  # None for a SAML identity provider


class Choice(NamedTuple):
    entity_id: str
    name: str
    has_namesake: bool = False


class Choices(NamedTuple):
    shown: list[Choice]
    total: int


def built_in(archive: Archive) -> list[Provider]:
    """Those that need no source: the home IdP, while it is on."""
    idp = identity_provider.as_trusted(archive)
    return [Provider(idp, archive.settings.home.academic)] if idp else []


def known(archive: Archive, entity_id: str) -> Provider | None:
    """From what is stored. No MDQ service is asked."""
    if entity_id == identity_provider.entity_id(archive.settings) and (ours := built_in(archive)):
        return ours[0]
    if not _could_be_a_name(entity_id):
        return None
    with archive.read() as tx:
        entry = idps.entry(tx, entity_id)
        return _provider(tx, entry) if entry and entry.is_current(tx.now) else None


def require(archive: Archive, entity_id: str) -> Provider:
    provider = known(archive, entity_id)
    if provider is None:
        raise SamlError(
            Problem.WRONG_ISSUER, f"no source has current metadata for {quoted(entity_id)}"
        )
    return provider


def look_up(archive: Archive, name: str) -> Provider | None:
    """By entityID, which MDQ services are asked about, or by one institution's federation ID."""
    if not _could_be_a_name(name):
        return None
    return (
        known(archive, name)
        or _by_federation_id(archive, name.upper())
        or _ask_mdq_services(archive, name)
    )


def openid_provider(archive: Archive, federation_id: str) -> Provider | None:
    if not _could_be_a_name(federation_id):
        return None
    with archive.read() as tx:
        source = idps.source(tx, federation_id)
    return known(archive, source.location) if source and source.kind == Kind.OIDC else None


def only_choice(archive: Archive) -> Choice | None:
    """The identity provider, if the chooser could offer no other."""
    shown, total = search(archive, "")
    has_other_ways = archive.settings.saml.discovery_url or archive.settings.sharing.sign_in_by_mail
    return shown[0] if total == 1 and not has_other_ways and not has_mdq(archive) else None


def search(archive: Archive, text: str) -> Choices:
    words = discovery.search_words(text[:MAX_SEARCH_LENGTH])[:MAX_SEARCH_WORDS]
    ours = [
        (each.idp.entity_id, each.idp.entity.name)
        for each in built_in(archive)
        if all(word in discovery.search_text(each.idp.entity) for word in words)
    ]
    with archive.read() as tx:
        listed, total = idps.search(tx, words, MAX_CHOICES)
    found = dict(listed) | dict(ours)
    times = Counter(found.values())
    in_order = dict.fromkeys(entity_id for entity_id, _ in ours + listed)
    shown = [Choice(each, found[each], times[found[each]] > 1) for each in in_order]
    return Choices(shown, total + len(found) - len(listed))


def has_mdq(archive: Archive) -> bool:
    with archive.read() as tx:
        return any(source.kind == Kind.MDQ for source in idps.sources(tx))


def _could_be_a_name(text: str) -> bool:
    return 0 < len(text) <= MAX_ENTITY_ID_LENGTH and text.isprintable()


def _provider(tx: Transaction, entry: Entry) -> Provider | None:
    source = idps.source(tx, entry.federation_id)
    if source is None:
        return None
    special = tx.settings.saml.idp.get(entry.entity_id) or IdpSettings()
    idp = TrustedIdp(
        metadata_feeds.entity_in(entry),
        source.federation_id,
        owns_federation_id=source.one_institution,
        scope=source.scope,
        profile=special.profile or (Profile(source.profile) if source.profile else None),
        # On a feed, the flag is for the feed's own signature, and not for thousands of IdPs.
        allow_sha1=special.allow_sha1 or (source.allow_sha1 and source.one_institution),
        attribute_map={str(target): names for target, names in special.attributes.items()}
        | {EXTRA_PREFIX + key: names for key, names in tx.settings.saml.extra_attributes.items()},
        demand_persistent_id=special.demand_persistent_id,
    )
    openid = providers.load(tx, source.federation_id) if source.kind == Kind.OIDC else None
    return Provider(idp, source.academic, openid)


def _by_federation_id(archive: Archive, federation_id: str) -> Provider | None:
    for provider in built_in(archive):
        if provider.idp.federation_id == federation_id:
            return provider
    with archive.read() as tx:
        source = idps.source(tx, federation_id)
        listed = idps.usable(tx, federation_id) if source and source.one_institution else []
    found = filter(None, (known(archive, entity_id) for entity_id, _ in listed))
    return min(found, key=_rank, default=None)


def _rank(provider: Provider) -> int:
    return min(map(list(Profile).index, provider.idp.role.profiles), default=0)


def _ask_mdq_services(archive: Archive, entity_id: str) -> Provider | None:
    with archive.read() as tx:
        entry = idps.entry(tx, entity_id)
        services = [
            source
            for source in idps.sources(tx)
            if source.kind == Kind.MDQ
            and (not entry or entry.federation_id == source.federation_id)
        ]
    for source in services if ":" in entity_id else ():
        try:
            if _query_mdq(archive, source, entity_id):
                return known(archive, entity_id)
        except SamlError as error:
            # Going on to the next service would let an outage decide its federation ID.
            raise SamlError(error.problem, f"{source.location}: {error}") from error
    return None


def _query_mdq(archive: Archive, source: Source, entity_id: str) -> bool:
    """Strangers choose the entityID, so limit how often they can make us query the service."""
    marks, minute = archive.short_lived, timedelta(minutes=1)
    key = f"{source.federation_id} {entity_id}"
    if marks.get("mdq-unknown", key):
        return False
    if not rate_limits.QUERIES_TO_MDQ.allows(archive, source.federation_id):
        raise SamlError(Problem.UNREACHABLE, "too many queries in a minute")
    with call_limits.calling(source.location):
        if metadata_feeds.query(archive, source, entity_id):
            return True
    marks.put("mdq-unknown", key, True, minute)
    return False
