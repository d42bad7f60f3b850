from tests.gateway.signin.conftest import idp, openid, pair, site  # noqa: F401
