"""/api/v1."""

from importlib import import_module

from gateway.doors.api import blueprint

__all__ = ["blueprint"]

# Importing a module registers its operations.
for _module in (
    "gateway.doors.openapi",
    "gateway.catalogue.api.nodes",
    "gateway.catalogue.api.records",
    "gateway.catalogue.api.search",
    "gateway.personal.api",
    "gateway.managing.api.rights",
    "gateway.managing.api.accounts",
    "gateway.oauth.api",
    "gateway.basket.api",
):
    import_module(_module)
