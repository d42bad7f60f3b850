"""The archive as a service provider: whom it trusts, and how people sign in and out."""
