"""The language in which each person and each applicant gets mail."""

import sqlalchemy as sa
from alembic import op

revision = "0024"
down_revision = "0023"


def upgrade() -> None:
    for table in ("accounts", "registrations"):
        op.add_column(table, sa.Column("language", sa.Text))
