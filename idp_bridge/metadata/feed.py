"""Deciding whether to trust a metadata document."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from idp_bridge import signature, timing, xmldoc
from idp_bridge.errors import Problem, SamlError, quoted
from idp_bridge.metadata.model import Entity
from idp_bridge.metadata.reader import Skipped, parse_document, read_entities
from idp_bridge.xmldoc import Element, instant


@dataclass(frozen=True)
class Feed:
    identity_providers: tuple[Entity, ...]
    skipped: tuple[Skipped, ...]
    valid_until: datetime | None

    @property
    def is_one_institution(self) -> bool:
        """One IdP, or several that answer for exactly the same scopes."""
        scopes = {frozenset(e.idp.scopes) for e in self.identity_providers if e.idp}
        return len(self.identity_providers) == 1 or (len(scopes) == 1 and all(scopes))


def read_signed_feed(
    data: bytes,
    certificates: Sequence[bytes],
    now: datetime,
    *,
    max_validity: timedelta | None,
    allow_sha1: bool = False,
) -> Feed:
    """`max_validity` bounds how long an old copy, with its revoked keys, could be played back."""
    root = parse_document(data)
    signature.verify_document(root, certificates, allow_sha1=allow_sha1)
    feed = _read(root, now)
    if max_validity is None:
        return feed
    if feed.valid_until is None:
        raise SamlError(Problem.EXPIRED, "the metadata has no validUntil, so it could be any age")
    if feed.valid_until - now > max_validity + timing.CLOCK_SKEW:
        raise SamlError(
            Problem.EXPIRED,
            f"the metadata's validUntil, {instant(feed.valid_until)},"
            f" is more than {max_validity.days} days away",
        )
    return feed


def read_trusted_feed(data: bytes, now: datetime) -> Feed:
    """For a document that is trusted because of where it came from."""
    return _read(parse_document(data), now)


def only_entity(feed: Feed, entity_id: str) -> Entity:
    """The answer to an MDQ query, which must be about the entity that was asked for."""
    found = [entity.entity_id for entity in feed.identity_providers]
    if found != [entity_id]:
        raise SamlError(
            Problem.WRONG_ISSUER, f"asked for the IdP {quoted(entity_id)}, got {quoted(found)}"
        )
    return feed.identity_providers[0]


def _read(root: Element, now: datetime) -> Feed:
    valid_until = xmldoc.optional_instant(root, "validUntil")
    if valid_until and valid_until <= now:
        raise SamlError(Problem.EXPIRED, f"the metadata expired at {instant(valid_until)}")
    items = list(_identity_providers(root, now))
    return Feed(
        tuple(item for item in items if isinstance(item, Entity)),
        tuple(item for item in items if isinstance(item, Skipped)),
        valid_until,
    )


def _identity_providers(root: Element, now: datetime) -> Iterator[Entity | Skipped]:
    seen = set()
    for item in read_entities(root):
        if isinstance(item, Skipped):
            yield item
        elif item.idp is None:
            continue
        elif item.entity_id in seen:
            yield Skipped(item.entity_id, "it is listed twice; the first is used")
        elif item.valid_until and item.valid_until <= now:
            yield Skipped(item.entity_id, f"it expired at {instant(item.valid_until)}")
        elif not item.idp.signing_certificates:
            yield Skipped(item.entity_id, "it lists no signing certificate")
        elif not item.idp.profiles:
            yield Skipped(item.entity_id, "it has no HTTPS sign-in address with a known binding")
        else:
            seen.add(item.entity_id)
            yield item
