"""Checking and splitting deposits before they are imported. The formats are in `catalogue`."""
