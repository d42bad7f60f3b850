"""The service provider: four profiles, one set of checks."""
