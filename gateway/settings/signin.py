from gateway.settings.base import Section


class SamlSettings(Section):
    """The `[saml]` table: this archive as a service provider."""
