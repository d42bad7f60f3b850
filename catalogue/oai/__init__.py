"""OAI-PMH 2.0: a harvester, and a repository's side of the protocol."""
