"""People and groups in LDAP directories."""
