"""OpenID providers as sources of sign-ins.

Each is a source of one institution whose entityID is the issuer, so the chooser, the accounts and
the rules treat it like a SAML identity provider.
"""
