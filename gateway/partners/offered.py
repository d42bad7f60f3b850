"""What we offer a partner to copy."""

from gateway.database import Transaction
from gateway.partners.store import partners
from gateway.partners.store.partners import Partner
from gateway.tree.store.nodes import NodeRow
from policies.paths import is_within


def is_offered(tx: Transaction, partner: Partner, node: NodeRow) -> bool:
    return any(is_within(node.path, top) for top in partners.offered(tx).get(partner.id, []))
