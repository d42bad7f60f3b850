"""/api/v1."""

from importlib import import_module

from gateway.api.operations import blueprint

__all__ = ["blueprint"]

# Importing a module registers its operations.
for _module in (
    "openapi",
    "catalogue",
    "records",
    "search",
    "me",
    "managing",
    "administration",
    "applications",
    "basket",
):
    import_module(f"gateway.api.{_module}")
