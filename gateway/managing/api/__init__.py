"""The API operations of this subject."""
