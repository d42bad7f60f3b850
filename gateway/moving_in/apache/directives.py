"""Which directives leave access alone, and where Apache accepts a directive."""

ANY_OVERRIDE = frozenset({"authconfig", "fileinfo", "indexes", "limit", "options"})

# By module, and by the AllowOverride that .htaccess needs for them ("any" if each will do).
_CONVERTED = {
    ("core", "any"): "<Files <FilesMatch",
    ("core", "authconfig limit"): "<Limit <LimitExcept",
    ("core", "fileinfo"): "SetHandler ForceType SetOutputFilter",
    ("core", "options"): "Options",
    ("mime", "fileinfo"): "AddHandler AddType AddOutputFilter",
    ("alias", "fileinfo"): "Redirect RedirectMatch RedirectPermanent RedirectTemp",
    ("access_compat", "limit"): "Order Allow Deny",
    ("access_compat", "authconfig"): "Satisfy",
    ("authn_core", "authconfig"): "AuthType",
    ("authz_core", "authconfig"): "Require <RequireAll <RequireAny <RequireNone AuthMerging",
    ("authz_groupfile", "authconfig"): "AuthGroupFile",
    ("shib", "authconfig"): """ShibRequestSetting ShibRequireSession ShibRequireSessionWith
        ShibDisable ShibApplicationId""",
}
_HARMLESS = {
    ("core", "any"): "ServerSignature LimitRequestBody LimitXMLRequestBody",
    ("core", "fileinfo"): """AddDefaultCharset DefaultType ErrorDocument FileETag EnableMMAP
        EnableSendfile AcceptPathInfo""",
    ("mime", "fileinfo"): """AddCharset AddEncoding AddLanguage DefaultLanguage RemoveCharset
        RemoveEncoding RemoveLanguage RemoveType RemoveHandler RemoveOutputFilter""",
    ("authn_core", "authconfig"): "AuthName",
    ("authz_core", "authconfig"): "AuthzSendForbiddenOnFailure",
    ("authn_file", "authconfig"): "AuthUserFile",
    ("auth_basic", "authconfig"): "AuthBasicProvider",
    ("ssl", "authconfig"): "SSLRequireSSL SSLCipherSuite SSLVerifyDepth",
    ("ssl", "options"): "SSLOptions",
    ("shib", "authconfig"): """ShibUseHeaders ShibUseEnvironment ShibExportAssertion
        ShibExpireRedirects ShibRedirectToSSL""",
    ("autoindex", "indexes"): """IndexOptions IndexIgnore IndexOrderDefault IndexStyleSheet
        IndexHeadInsert HeaderName ReadmeName AddDescription AddIcon AddIconByType
        AddIconByEncoding DefaultIcon AddAlt AddAltByType AddAltByEncoding""",
    ("dir", "indexes"): "DirectoryIndex DirectorySlash DirectoryIndexRedirect FallbackResource",
    ("env", "fileinfo"): "SetEnv UnsetEnv PassEnv",
    ("setenvif", "fileinfo"): "SetEnvIf SetEnvIfNoCase BrowserMatch BrowserMatchNoCase",
    ("headers", "fileinfo"): "Header RequestHeader",
    ("expires", "indexes"): "ExpiresActive ExpiresByType ExpiresDefault",
    ("filter", "fileinfo"): "AddOutputFilterByType",
    ("negotiation", "fileinfo"): "LanguagePriority ForceLanguagePriority",
    ("rewrite", "fileinfo"): "RewriteEngine RewriteBase RewriteCond RewriteOptions",
}
_HARMLESS_IN_THE_SERVER = """
    AccessFileName AddOutputFilterByType AllowEncodedSlashes CoreDumpDirectory CustomLog
    DefaultRuntimeDir DocumentRoot ErrorLog ErrorLogFormat ExtendedStatus GlobalLog
    GracefulShutdownTimeout Group HostnameLookups HttpProtocolOptions KeepAlive KeepAliveTimeout
    LimitInternalRecursion LimitRequestFields LimitRequestFieldSize LimitRequestLine Listen
    ListenBacklog LoadFile LogFormat LogLevel MaxClients MaxConnectionsPerChild
    MaxKeepAliveRequests MaxRanges MaxRequestsPerChild MaxRequestWorkers MaxSpareServers
    MaxSpareThreads MIMEMagicFile MinSpareServers MinSpareThreads Mutex NameVirtualHost PidFile
    Protocols ProtocolsHonorOrder ProxyPassReverse ProxyPassReverseCookieDomain
    ProxyPassReverseCookiePath ProxyPreserveHost ProxyRequests ProxyStatus ProxyTimeout
    RequestReadTimeout RewriteMap ScoreBoardFile ScriptSock ServerAdmin ServerAlias ServerLimit
    ServerName ServerTokens ShibCatalogs ShibCompatValidUser ShibConfig ShibPrefix ShibURLScheme
    SSLCACertificateFile SSLCACertificatePath SSLCertificateChainFile SSLCertificateFile
    SSLCertificateKeyFile SSLCompression SSLCryptoDevice SSLEngine SSLHonorCipherOrder
    SSLInsecureRenegotiation SSLOpenSSLConfCmd SSLPassPhraseDialog SSLProtocol SSLRandomSeed
    SSLSessionCache SSLSessionCacheTimeout SSLSessionTickets SSLStrictSNIVHostCheck SSLUseStapling
    StartServers ThreadLimit ThreadsPerChild Timeout TraceEnable TransferLog TypesConfig
    UseCanonicalName UseCanonicalPhysicalPort User <Proxy <ProxyMatch
"""
_HARMLESS_FAMILIES = ("php_", "deflate", "brotli", "h2", "sslproxy", "sslstapling", "remoteip")

_NEEDS = {
    name: (module, ANY_OVERRIDE if overrides == "any" else frozenset(overrides.split()))
    for table in (_CONVERTED, _HARMLESS)
    for (module, overrides), names in table.items()
    for name in names.lower().split()
}
_HARMLESS_NAMES = frozenset(
    " ".join([*_HARMLESS.values(), _HARMLESS_IN_THE_SERVER]).lower().split()
)

# The module of each kind of Require that Apache takes without looking at its arguments.
PROVIDERS = {
    "valid-user": ("authz_user", "shib"),
    "user": ("authz_user", "shib"),
    "group": ("authz_groupfile",),
    "ip": ("authz_host",),
    "local": ("authz_host",),
    "host": ("authz_host",),
    "all": ("authz_core",),
    "env": ("authz_core",),
    "method": ("authz_core",),
    "shibboleth": ("shib",),
    "shib-session": ("shib",),
    "shib-user": ("shib",),
    "shib-attr": ("shib",),
    "shib-plugin": ("shib",),
    "authnContextClassRef": ("shib",),
    "authnContextDeclRef": ("shib",),
}


def is_harmless(name: str) -> bool:
    return name in _HARMLESS_NAMES or name.startswith(_HARMLESS_FAMILIES)


def objection_in_htaccess(name: str, overrides: frozenset[str], modules: set[str]) -> str:
    """Why Apache may answer every request below the file with an error; "" if it will not."""
    if name not in _NEEDS:
        return "damlr does not convert this in an access file"
    module, needed = _NEEDS[name]
    if module not in modules:
        return f"mod_{module} is not loaded, so Apache answers with an error"
    if needed.isdisjoint(overrides):
        return "AllowOverride does not permit this here, so Apache answers with an error"
    return ""
