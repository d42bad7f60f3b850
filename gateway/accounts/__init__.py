"""People's accounts, their sessions and their personal tokens."""
