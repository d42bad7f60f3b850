"""Reading Apache 2.4's configuration, and working out whom it admits to a file."""
