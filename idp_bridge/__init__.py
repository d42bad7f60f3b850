"""SAML 1.1 and 2.0, federation metadata, attribute mapping and LDAP. All of it is internal."""
