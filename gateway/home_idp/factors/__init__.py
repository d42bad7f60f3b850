"""Second factors at the home IdP. Whoever has one must use it at every sign-in."""
