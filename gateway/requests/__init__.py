"""Requests for access, from the asking to the grant."""
