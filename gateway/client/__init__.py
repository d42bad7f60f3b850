"""A researcher's side of the HTTP interface: `damlr login` and `damlr get`."""
