"""The audit trail of decisions and changes: searching, verifying and pruning it, and usage.

A change is recorded by `archive.actors.record`, and a decision by `access.journal`.
"""
