"""SAML metadata: reading others', verifying feeds, and writing our own."""
