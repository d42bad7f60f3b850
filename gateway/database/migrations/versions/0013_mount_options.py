"""Whether a mount's WebSockets only read, and whether its portal has tokens of its own."""

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"


def upgrade() -> None:
    for name in ("websocket_reads", "pass_authorization"):
        op.add_column(
            "mounts", sa.Column(name, sa.Boolean(), nullable=False, server_default=sa.false())
        )
