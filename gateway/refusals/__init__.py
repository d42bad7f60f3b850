"""What a reader is told when the decision refuses them, and their next step."""
