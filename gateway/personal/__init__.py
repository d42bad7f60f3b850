"""A user's own pages: their access, the agreements that they accept, and their personal data."""
