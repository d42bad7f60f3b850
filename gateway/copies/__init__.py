"""Copies between partner archives: adding a partner, offering, replicating, following rights."""
