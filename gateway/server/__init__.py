"""The server: an async front that delivers what is allowed, with Flask behind it for the rest."""
