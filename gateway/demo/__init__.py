"""`damlr demo`: two archives on loopback. Their people, languages and recordings are made up."""
