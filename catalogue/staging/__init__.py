"""Staging areas: corpora whose layers of annotation have rights of their own."""
