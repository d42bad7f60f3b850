from gateway.settings.base import Section


class HomeSettings(Section):
    """The `[home]` table: the archive's own identity provider."""
