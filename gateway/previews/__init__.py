"""Who can read something now, why, and who would gain or lose by a change."""
