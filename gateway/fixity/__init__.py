"""Checksums, verifying files against them, and new versions of a file."""
