"""Other servers' pages and files behind our decision: by proxy, or by their asking us."""
