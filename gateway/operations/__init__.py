"""Running an archive: setting it up, checks at start, monitoring, backups and several hosts."""
