"""Importing metadata: read it all into a scratch database, then apply it in one transaction."""
