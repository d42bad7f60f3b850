"""Programs that act for a user: what they may ask for, and what they have been given."""
