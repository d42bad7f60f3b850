"""The pages of managers and administrators."""
