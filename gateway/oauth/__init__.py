"""The OAuth 2 authorization server, tokens for partners, and the API that programs use."""
