"""Reading the configuration of Shibboleth SP 2 or 3."""
