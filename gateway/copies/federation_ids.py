"""What each federation ID stands for, in a form that two archives can compare."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from gateway.database import Transaction
from gateway.home_idp import identity_provider
from gateway.signin.store import idps
from gateway.signin.store.idps import Kind, Source

Fingerprints = Mapping[str, Sequence[str]]


def id_fingerprints(tx: Transaction) -> dict[str, list[str]]:
    """Fingerprints for each ID. Two archives that share one mean the same people by that ID."""
    facts: dict[str, set[str]] = defaultdict(set)
    for source in idps.sources(tx):
        facts[source.federation_id].update(_identifying_facts(tx, source))
    if identity_provider.is_on(tx):
        scopes = (None, tx.settings.home.scope)  # a partner may have added it with either
        facts[tx.settings.id].update(
            _institution(identity_provider.entity_id(tx.settings), s) for s in scopes
        )
    return {
        federation_id: sorted(hashlib.sha256(text.encode()).hexdigest() for text in texts)
        for federation_id, texts in sorted(facts.items())
    }


def conflicting_ids(tx: Transaction, theirs: Fingerprints) -> list[str]:
    """The IDs that both archives use, but for different people."""
    return [
        federation_id
        for federation_id, ours in id_fingerprints(tx).items()
        if federation_id in theirs and set(ours).isdisjoint(theirs[federation_id])
    ]


def _identifying_facts(tx: Transaction, source: Source) -> Iterator[str]:
    entity_ids = sorted(idps.entity_ids(tx, source.federation_id))
    if source.kind == Kind.OIDC:  # the same server names people otherwise over SAML
        entity_ids = [f"openid {source.location}"]
    if source.one_institution:
        yield from (_institution(each, source.scope) for each in entity_ids)
        return
    # Two archives seldom hold the same edition of a feed, so its signer and address count too.
    yield from (f"signer {certificate}" for certificate in source.certificates)
    if source.kind != Kind.FILE:
        yield f"address {source.location}"
    if entity_ids:
        yield f"members {' '.join(entity_ids)}"


def _institution(entity_id: str, scope: str | None) -> str:
    """The dropped scope counts too: under another scope, `bob` is a different person."""
    return f"idp {entity_id} {(scope or '').lower()}"
