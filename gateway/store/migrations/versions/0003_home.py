"""The home identity provider and the mail outbox."""

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    pass
