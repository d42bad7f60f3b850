"""Backups. One is a folder: the archive's files, its database as SQLite, and a manifest."""
