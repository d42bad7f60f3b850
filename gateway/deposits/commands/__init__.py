"""The commands that check and split deposits, and that set deposit rules."""
