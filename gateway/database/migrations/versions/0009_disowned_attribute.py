"""The attribute in which a disputed identifier comes for the person who does not own it."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    op.add_column("disowned_identifiers", sa.Column("kind", sa.Text))
