"""Debian's Shibboleth SP 3 (Apache, mod_shib and shibd).

One folder is served twice: at /files/ behind a sign-in, and at /open/ as a control for benchmarks.
"""

import os
from contextlib import contextmanager
from urllib.parse import urlencode
from xml.sax.saxutils import quoteattr

import lxml.html

from tests.peers.browser import Browser
from tests.peers.certificates import self_signed
from tests.peers.installed import program, require
from tests.peers.processes import free_port, running, scratch_folder, wait_for_port, wait_until

STOCK = "/etc/shibboleth"
MODULES = "/usr/lib/apache2/modules"
OASIS = "urn:oasis:names:tc:SAML"
PROFILES = {  # name: (initiator, path, binding)
    "saml2-post": ("SAML2", "/SAML2/POST", f"{OASIS}:2.0:bindings:HTTP-POST"),
    "saml2-artifact": ("SAML2", "/SAML2/Artifact", f"{OASIS}:2.0:bindings:HTTP-Artifact"),
    "saml1-post": ("Shib1", "/SAML/POST", f"{OASIS}:1.0:profiles:browser-post"),
    "saml1-artifact": ("Shib1", "/SAML/Artifact", f"{OASIS}:1.0:profiles:artifact-01"),
}

SHIBBOLETH_XML = """\
<SPConfig xmlns="urn:mace:shibboleth:3.0:native:sp:config"
    xmlns:md="urn:oasis:names:tc:SAML:2.0:metadata" clockSkew="180">
  <OutOfProcess logger="{root}/shibd.logger"/>
  <InProcess logger="{root}/native.logger"/>
  <UnixListener address="{root}/shibd.sock"/>
  <ApplicationDefaults entityID="{url}/shibboleth" REMOTE_USER="eppn" homeURL="{url}/"
      requireTransportAuth="false" requireConfidentiality="false">
    <Sessions lifetime="28800" timeout="{idle_timeout}" relayState="ss:mem" checkAddress="false"
        handlerSSL="false" cookieProps="; path=/; HttpOnly" redirectLimit="exact">
      <Logout>SAML2 Local</Logout>
      {handlers}
      <Handler type="MetadataGenerator" Location="/Metadata" signing="false"/>
      <Handler type="Session" Location="/Session" showAttributeValues="true"/>
    </Sessions>
    <Errors supportContact="root@localhost"/>
    {providers}
    <AttributeExtractor type="XML" reloadChanges="false" path="{stock}/attribute-map.xml"/>
    {extractor}
    <AttributeResolver type="Query" subjectMatch="true"/>
    <AttributeFilter type="XML" path="{stock}/attribute-policy.xml"/>
    {credentials}
  </ApplicationDefaults>
  <SecurityPolicyProvider type="XML" path="{stock}/security-policy.xml"/>
  <ProtocolProvider type="XML" reloadChanges="false" path="{stock}/protocols.xml"/>
</SPConfig>
"""

HTTPD_CONF = """\
ServerRoot "{root}"
ServerName {url}
UseCanonicalName On
Listen 127.0.0.1:{port}
PidFile "{root}/httpd.pid"
DefaultRuntimeDir "{root}"
ErrorLog "{root}/log/httpd.log"
DocumentRoot "{root}/empty"
{user}
LoadModule mpm_event_module {modules}/mod_mpm_event.so
LoadModule authn_core_module {modules}/mod_authn_core.so
LoadModule authz_core_module {modules}/mod_authz_core.so
LoadModule alias_module {modules}/mod_alias.so
LoadModule mod_shib {modules}/mod_shib.so
ShibConfig "{root}/shibboleth2.xml"

# A fixed pool, unlimited keep-alive, sendfile, no access log, no .htaccess.
StartServers {processes}
ServerLimit {processes}
ThreadLimit {threads}
ThreadsPerChild {threads}
MaxRequestWorkers {workers}
MinSpareThreads {threads}
MaxSpareThreads {spare}
KeepAlive On
MaxKeepAliveRequests 0
EnableSendfile On
<Directory />
  AllowOverride None
  Options FollowSymLinks
</Directory>

Alias /files/ "{files}/"
Alias /open/ "{files}/"
<Location /files/>
  AuthType shibboleth
  ShibRequestSetting requireSession 1
  Require {rule}
</Location>
<Location /open/>
  ShibDisable On
</Location>
"""

PROXY_CONF = """\
LoadModule proxy_module {modules}/mod_proxy.so
LoadModule proxy_http_module {modules}/mod_proxy_http.so
ProxyPass /portal/ "{upstream}/"
<Location /portal/>
  AuthType shibboleth
  ShibRequestSetting requireSession 1
  Require {rule}
</Location>
"""

LOGGER = """\
log4j.rootCategory={level}, out
log4j.category.XMLTooling.XMLObject=WARN
log4j.category.XMLTooling.XMLObjectBuilder=WARN
log4j.category.Shibboleth.PropertySet=WARN
log4j.appender.out=org.apache.log4j.ConsoleAppender
log4j.appender.out.layout=org.apache.log4j.PatternLayout
log4j.appender.out.layout.ConversionPattern=%d %p %c: %m%n
"""


class ShibbolethSp:
    def __init__(self, root, files, two_keys, key_bits=2048):
        self.root, self.port = root, free_port()
        self.files = files or root / "files"
        self.url = f"http://127.0.0.1:{self.port}"
        self.entity_id = f"{self.url}/shibboleth"
        self.logout_url = f"{self.url}/Shibboleth.sso/Logout"
        self.certificate = self_signed(root, "sp", bits=key_bits)
        self.encryption_certificate = self_signed(root, "sp-encrypt") if two_keys else None
        self.pids = []  # of shibd and Apache's parent process

    def metadata(self):
        with Browser() as browser:
            return browser.get(f"{self.url}/Shibboleth.sso/Metadata").raise_for_status().content

    def login_url(self, idp, profile="saml2-post", path="/files/hello.txt", **parameters):
        query = urlencode({"entityID": idp, "target": self.url + path, **parameters})
        return f"{self.url}/Shibboleth.sso/Login/{profile}?{query}"

    def cookie(self, browser):
        """The Cookie header of a signed-in browser, for a load generator."""
        (cookie,) = (each for each in browser.cookies.jar if each.name.startswith("_shibsession_"))
        return f"{cookie.name}={cookie.value}"

    def session(self, browser):
        """What Shibboleth shows of the browser's session, attributes included; {} if none."""
        content = browser.get(f"{self.url}/Shibboleth.sso/Session").content
        page = lxml.html.fromstring(content.decode())
        return {
            label.text.rstrip(":"): (label.tail or "").partition("\n")[0].lstrip(": ")
            for label in page.iter("strong")
        }

    def log(self):
        return "".join(path.read_text() for path in sorted((self.root / "log").iterdir()))


def _write_shibboleth_xml(sp, idp_metadata, attributes, idle_timeout):
    providers = []
    for number, document in enumerate(idp_metadata):
        path = sp.root / f"idp-{number}.xml"
        path.write_bytes(document.encode() if isinstance(document, str) else document)
        providers.append(f'<MetadataProvider type="XML" validate="true" path="{path}"/>')
    handlers = [
        f'<md:AssertionConsumerService index="{index}" Location="{path}" Binding="{binding}"/>'
        f'<SessionInitiator type="{kind}" Location="/Login/{name}" acsIndex="{index}"/>'
        for index, (name, (kind, path, binding)) in enumerate(PROFILES.items(), 1)
    ]
    extractor = ""
    if attributes:
        rules = "".join(
            f"<Attribute name={quoteattr(name)} id={quoteattr(label)}/>"
            for name, label in attributes.items()
        )
        path = sp.root / "attribute-map.xml"
        path.write_text(
            f'<Attributes xmlns="urn:mace:shibboleth:2.0:attribute-map">{rules}</Attributes>'
        )
        extractor = f'<AttributeExtractor type="XML" reloadChanges="false" path="{path}"/>'
    keys = {"": sp.certificate}
    if sp.encryption_certificate:
        keys = {'use="signing"': sp.certificate, 'use="encryption"': sp.encryption_certificate}
    credentials = "".join(
        f'<CredentialResolver type="File" {use} key="{pair.key_path}" certificate="{pair.path}"/>'
        for use, pair in keys.items()
    )
    (sp.root / "shibboleth2.xml").write_text(
        SHIBBOLETH_XML.format(
            root=sp.root,
            url=sp.url,
            stock=STOCK,
            idle_timeout=idle_timeout,
            handlers="\n".join(handlers),
            providers="\n".join(providers),
            extractor=extractor,
            credentials=credentials,
        )
    )


@contextmanager
def shibboleth_sp(
    *idp_metadata,
    files=None,
    attributes=None,
    prepare=lambda sp: None,
    rule="shib-session",
    idle_timeout=3600,
    processes=1,
    threads=64,
    debug=False,
    two_keys=False,
    key_bits=2048,
    upstream=None,
):
    """Yield a running service provider that trusts these metadata documents.

    Under root, Apache runs as www-data, who must be able to read `files`. The default is a new
    folder that holds hello.txt. `attributes` maps further SAML names to Shibboleth's labels.
    The back channel may be plain HTTP, where XML signatures alone are trusted.
    With `upstream`, that URL is protected at /portal/, through mod_proxy.
    `prepare` is given the provider before it starts, and may edit the files in its `root`.
    """
    require("shibboleth")
    with scratch_folder("shib") as root:
        sp = ShibbolethSp(root, files, two_keys, key_bits)
        for name in ("log", "empty", "files"):
            (root / name).mkdir()
            (root / name).chmod(0o755)
        (root / "files/hello.txt").write_text("hello\n")
        (root / "files/hello.txt").chmod(0o644)
        (root / "shibd.logger").write_text(LOGGER.format(level="DEBUG" if debug else "INFO"))
        (root / "native.logger").write_text(LOGGER.format(level="WARN"))
        _write_shibboleth_xml(sp, idp_metadata, attributes, idle_timeout)
        (root / "httpd.conf").write_text(
            (HTTPD_CONF + PROXY_CONF * bool(upstream)).format(
                upstream=upstream,
                root=root,
                url=sp.url,
                port=sp.port,
                user="User www-data\nGroup www-data" if os.geteuid() == 0 else "",
                modules=MODULES,
                processes=processes,
                threads=threads,
                workers=processes * threads,
                spare=(processes + 1) * threads,
                files=sp.files.resolve(),
                rule=rule,
            )
        )
        prepare(sp)
        shibd = [program("shibd"), "-F", "-c", root / "shibboleth2.xml", "-p", root / "shibd.pid"]
        httpd = [program("apache2"), "-DFOREGROUND", "-f", root / "httpd.conf"]
        with running(shibd, root / "log/shibd.log") as daemon:
            wait_until((root / "shibd.sock").exists, "shibd", daemon)
            with running(httpd, root / "log/httpd.log") as apache:
                wait_for_port(sp.port, apache)
                sp.pids = [daemon.pid, apache.pid]
                yield sp
