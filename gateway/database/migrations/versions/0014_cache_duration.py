"""How long an identity provider's metadata may be kept before it is read again."""

import sqlalchemy as sa
from alembic import op

revision = "0014"
down_revision = "0013"


def upgrade() -> None:
    op.add_column("idp_entities", sa.Column("cache_seconds", sa.Integer))
    op.create_index(
        "ix_idp_entities_cache_seconds", "idp_entities", ["federation_id", "cache_seconds"]
    )
