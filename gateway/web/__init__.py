"""The Flask application and its pages."""
