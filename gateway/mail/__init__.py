"""Mail to users: the outbox, and sending what is in it."""
