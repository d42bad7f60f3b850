"""Importing folders, metadata and deposits, and harvesting partners' catalogues."""
