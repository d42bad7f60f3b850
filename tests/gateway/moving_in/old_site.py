"""The files of a site behind Apache and Shibboleth, and the steps that move it into an archive."""

import json
import os
import shlex
import shutil
import subprocess

from click.testing import CliRunner

from gateway.cli import main
from tests.peers import self_signed

MODULES = "authz_host authz_user authz_groupfile access_compat mime auth_basic authn_file"


def write_tree(folder, files):
    """`files` has the text or bytes of each. Everybody may read them, Apache's user included."""
    for name, content in files.items():
        file = folder / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content.encode() if isinstance(content, str) else content)
    for each in [folder, *folder.rglob("*")]:
        each.chmod(0o755 if each.is_dir() else 0o644)


def set_up(site, proposal):
    """Add the settings and run setup.sh. Its `damlr` commands run in this process, to save time."""
    site.configure((proposal / "settings.toml").read_text())
    lines = (proposal / "setup.sh").read_text().splitlines()
    commands = [each for each in lines if each.startswith("damlr ")]
    script = "\n".join(each for each in lines if each not in commands)
    subprocess.run(
        ["sh", "-c", script], env=os.environ | {"DAMLR_HOME": str(site.home)}, check=True
    )
    for each in commands:
        site.damlr(*shlex.split(each)[1:])


SERVER = """\
DocumentRoot {folder}/www
ShibConfig {folder}/shibboleth2.xml
Include modules.conf
<Directory {folder}/www>
    AllowOverride All
    AuthType shibboleth
    ShibRequestSetting requireSession 1
    AuthGroupFile groups
    Require shib-session
</Directory>
"""
SHIBBOLETH = """\
<SPConfig xmlns="urn:mace:shibboleth:3.0:native:sp:config">{outside}
  <ApplicationDefaults entityID="https://archive.example.org/shibboleth" REMOTE_USER="{user}">
    <MetadataProvider type="XML" path="idp.xml"/>{inside}
    <AttributeExtractor type="XML" path="attribute-map.xml"/>
    <CredentialResolver type="File" key="sp.key" certificate="sp.crt"/>
  </ApplicationDefaults>
</SPConfig>
"""
ATTRIBUTE_MAP = """\
<Attributes xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <Attribute name="urn:oid:1.3.6.1.4.1.5923.1.1.1.6" id="eppn">
    <AttributeDecoder xsi:type="ScopedAttributeDecoder"/>
  </Attribute>
  <Attribute name="urn:oid:1.3.6.1.4.1.5923.1.1.1.9" id="affiliation">
    <AttributeDecoder xsi:type="ScopedAttributeDecoder"/>
  </Attribute>
  <Attribute name="urn:oid:1.3.6.1.4.1.5923.1.1.1.10" id="persistent-id">
    <AttributeDecoder xsi:type="NameIDAttributeDecoder"/>
  </Attribute>
  <Attribute name="urn:oid:1.3.6.1.4.1.5923.1.1.1.7" id="entitlement"/>
  <Attribute name="urn:oid:0.9.2342.19200300.100.1.1" id="uid"/>
</Attributes>
"""
IDP = "https://idp.uni.example/"
METADATA = """\
<EntityDescriptor xmlns="urn:oasis:names:tc:SAML:2.0:metadata" entityID="{entity_id}">
  <IDPSSODescriptor protocolSupportEnumeration="urn:oasis:names:tc:SAML:2.0:protocol">
    <Extensions><Scope xmlns="urn:mace:shibboleth:metadata:1.0">uni.example</Scope></Extensions>
    <KeyDescriptor><KeyInfo xmlns="http://www.w3.org/2000/09/xmldsig#">
      <X509Data><X509Certificate>{certificate}</X509Certificate></X509Data>
    </KeyInfo></KeyDescriptor>
    <SingleSignOnService Location="{entity_id}sso"
        Binding="urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Redirect"/>
  </IDPSSODescriptor>
</EntityDescriptor>
"""


class OldSite:
    """A site on disk with /c/a.wav and /c/sub/b.wav, which all who sign in may read."""

    def __init__(self, folder):
        self.folder, self.proposal = folder, folder / "proposal"
        folder.mkdir()
        certificate = "".join(self_signed(folder, "sp").path.read_text().splitlines()[1:-1])
        modules = [f"{each}_module" for each in f"{MODULES} authz_core authn_core alias".split()]
        self.write(
            {
                "modules.conf": "".join(f"LoadModule {m} x.so\n" for m in [*modules, "mod_shib"]),
                "idp.xml": METADATA.format(entity_id=IDP, certificate=certificate),
                "attribute-map.xml": ATTRIBUTE_MAP,
                "groups": "Guest: ana@uni.example\n",
                "www/c/a.wav": "a",
                "www/c/sub/b.wav": "b",
            }
        )
        self.configure()

    def write(self, files):
        write_tree(self.folder, files)

    def configure(self, apache="", *, user="eppn", inside="", outside=""):
        """`apache` begins at line 11 of httpd.conf. The others go into shibboleth2.xml."""
        self.write(
            {
                "httpd.conf": (SERVER + apache).replace("{folder}", str(self.folder)),
                "shibboleth2.xml": SHIBBOLETH.format(user=user, inside=inside, outside=outside),
            }
        )

    def propose(self, *options, status=0):
        """The result as JSON, or the error."""
        shutil.rmtree(self.proposal, ignore_errors=True)
        words = ["move-in", "propose", self.folder / "httpd.conf", "--out", self.proposal, "--json"]
        result = CliRunner().invoke(main, [*map(str, words), *options], catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result.output if status else json.loads(result.stdout)

    def rights(self, *options):
        """For each path with rights of its own, the level and then the rules."""
        paths = self.propose(*options)["paths"]
        return {path: [each["level"], *each["rules"]] for path, each in paths.items()}

    def doubts(self, *options):
        """By file name and line, the files that stay restricted."""
        found = self.propose(*options)["not_understood"]
        return {(os.path.basename(each["file"]), each["line"]): each["files"] for each in found}
