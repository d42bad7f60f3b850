"""SAML 1.1 and 2.0, federation metadata, attribute mapping and LDAP."""

from idp_bridge.errors import Problem, SamlError
from idp_bridge.names import Profile

__all__ = ["Problem", "Profile", "SamlError"]
