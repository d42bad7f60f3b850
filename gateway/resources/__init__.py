"""A resource's bytes: serving them at /r/ and /hdl/, and saying where they are."""
