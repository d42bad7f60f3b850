"""Handles (DAM-LR's URIDs): our records, the signed rights in them, and resolving others'."""
