"""Where a resource's media forms are, if they are in S3."""

import sqlalchemy as sa
from alembic import op

revision = "0028"
down_revision = "0027"


def upgrade() -> None:
    op.add_column("media_conversions", sa.Column("bucket", sa.Text))
