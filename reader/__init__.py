"""An application that reads a user's basket, through the archives' public HTTP interface alone."""

from reader.application import create_app
from reader.settings import Settings

__all__ = ["Settings", "create_app"]
