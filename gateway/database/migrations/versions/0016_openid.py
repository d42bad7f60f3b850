"""OpenID providers, and the ID token with which a session is ended at its provider."""

import sqlalchemy as sa
from alembic import op

revision = "0016"
down_revision = "0015"


def upgrade() -> None:
    op.create_table(
        "openid_providers",
        sa.Column("federation_id", sa.Text, nullable=False),
        sa.Column("registration", sa.JSON, nullable=False),
        sa.Column("configuration", sa.JSON, nullable=False),
        sa.ForeignKeyConstraint(
            ["federation_id"],
            ["idp_sources.federation_id"],
            name=op.f("fk_openid_providers_federation_id"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("federation_id", name=op.f("pk_openid_providers")),
    )
    op.add_column("sign_ins", sa.Column("logout_hint", sa.Text))
