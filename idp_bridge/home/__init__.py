"""The protocol side of an archive's own identity provider, in SAML 1.1 and 2.0."""
