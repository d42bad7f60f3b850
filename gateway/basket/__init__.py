"""One user's collection of resources from this archive and its partners."""
