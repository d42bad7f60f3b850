"""Handles across archives: our records, our partners, and copies in both directions.

The origin's side is `sets`, `publisher`, `feeds` and `offers`; the copy's is `follower` and
`replication`. Both speak through `calls`, in the messages of `messages`.
"""
