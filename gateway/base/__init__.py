"""What every subject uses, and that needs no archive: errors, settings, input, files and logs."""
