"""Annotation formats, each read onto one model of texts, tiers and times."""
