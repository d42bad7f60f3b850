"""The catalogue of the federation: descriptions, search, export and partners' trees."""
