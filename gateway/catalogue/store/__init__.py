"""The tables and queries of this subject."""
