"""Programs that act for a user: registering them, their scopes, and the user's authorizations."""
