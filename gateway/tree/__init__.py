"""Collections and resources: their paths, titles, locations, descriptions and withdrawal."""
