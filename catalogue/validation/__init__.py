"""What makes a deposit sound: our own rules for each format, and other people's schemas."""
