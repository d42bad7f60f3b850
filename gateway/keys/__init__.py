"""The archive's private keys, and the SAML service provider that they identify."""
