"""/api/v1. Importing a module registers its operations."""

from gateway.api import catalogue, openapi
from gateway.api.operations import blueprint

__all__ = ["blueprint", "catalogue", "openapi"]
