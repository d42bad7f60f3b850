"""The archive as a home institution: its identity provider, its people and its guests."""
