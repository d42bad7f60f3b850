"""The OAuth 2 authorization server: Authlib's flows, on our store."""
