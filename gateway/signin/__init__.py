"""Signing in at an institution: whom the archive trusts, and how people sign in and out.

Our own SAML metadata is in `keys.service_provider`.
"""
