"""Putting the gateway together from its subjects: their pages, API, jobs and checks."""
