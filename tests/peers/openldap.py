"""OpenLDAP with TLS and the schema in deploy/ldap."""

import subprocess
from contextlib import ExitStack, contextmanager
from pathlib import Path

import ldap3

from tests.peers.certificates import self_signed
from tests.peers.installed import program, require
from tests.peers.processes import free_port, running, scratch_folder, wait_for_port

SCHEMA = Path(__file__).parents[2] / "deploy/ldap/damlr.schema"
MIN_PASSWORD = 14  # for passwords that the service account sets

CONFIG = """
include /etc/ldap/schema/core.schema
include /etc/ldap/schema/cosine.schema
include /etc/ldap/schema/inetorgperson.schema
include /etc/ldap/schema/nis.schema
include "{schema}"
modulepath /usr/lib/ldap
moduleload back_mdb
moduleload ppolicy
pidfile "{root}/slapd.pid"
TLSCertificateFile "{certificate.path}"
TLSCertificateKeyFile "{certificate.key_path}"
# Like Active Directory: a name with an empty password is a successful, anonymous bind.
allow bind_anon_dn

database mdb
suffix "{ldap.suffix}"
rootdn "cn=root,{ldap.suffix}"
rootpw root-pass
directory "{root}/data"
dbnosync
{limits}
access to attrs=userPassword by dn.exact="{ldap.service_dn}" =w by * auth
access to * by dn.exact="{ldap.service_dn}" write by users read by * none
overlay ppolicy
ppolicy_default "cn=passwords,{ldap.suffix}"
"""

ENTRIES = """\
dn: {ldap.suffix}
objectClass: domain

dn: {ldap.people}
objectClass: organizationalUnit

dn: {ldap.guests}
objectClass: organizationalUnit

dn: {ldap.overlay}
objectClass: organizationalUnit

dn: {ldap.groups}
objectClass: organizationalUnit

dn: cn=passwords,{ldap.suffix}
objectClass: device
objectClass: pwdPolicy
pwdAttribute: userPassword
pwdCheckQuality: 1
pwdMinLength: {min_password}

dn: {ldap.service_dn}
objectClass: person
sn: damlr
userPassword: {ldap.service_password}
"""


class OpenLdap:
    service_password = "service-pass"

    def __init__(self, root, suffix, hosts):
        self.root, self.suffix = root, suffix
        self.people, self.guests, self.overlay, self.groups = (
            f"ou={unit},{suffix}" for unit in ("people", "guests", "overlay", "groups")
        )
        self.service_dn = f"cn=damlr,{suffix}"
        self.port, self.tls_port = free_port(), free_port()
        self.url = f"ldaps://127.0.0.1:{self.tls_port}"
        self.starttls_url = f"ldap://127.0.0.1:{self.port}"
        self.certificate = self_signed(root, "ldap", hosts)
        self.ca_file = self.certificate.path
        self._server = ExitStack()

    def settings(self, name, **more):
        """What a `[[home.directories]]` table needs to reach this server."""
        password_file = self.root / "service.password"
        password_file.write_text(self.service_password + "\n")
        password_file.chmod(0o600)
        return {
            "name": name,
            "url": self.url,
            "ca_file": str(self.ca_file),
            "bind_dn": self.service_dn,
            "password_file": str(password_file),
            **more,
        }

    def start(self):
        command = [program("slapd"), "-d", "stats", "-f", self.root / "slapd.conf"]
        listeners = ["-h", f"{self.starttls_url} {self.url}"]
        process = self._server.enter_context(running(command + listeners, self.root / "slapd.log"))
        wait_for_port(self.tls_port, process)

    def stop(self):
        self._server.close()

    @contextmanager
    def down(self):
        self.stop()
        try:
            yield
        finally:
            self.start()

    def log(self):
        return (self.root / "slapd.log").read_text(errors="replace")

    def as_root(self):
        """A connection to use in a `with` statement."""
        server = ldap3.Server("127.0.0.1", self.port, get_info=ldap3.NONE)
        return ldap3.Connection(
            server, f"cn=root,{self.suffix}", "root-pass", raise_exceptions=True
        )

    def add(self, dn, classes, **attributes):
        with self.as_root() as connection:
            connection.add(dn, classes, attributes)
        return dn

    def add_person(self, uid, **attributes):
        """Add someone whose password is `uid`-pass, and return their DN."""
        defaults = {"cn": uid, "sn": uid.title(), "userPassword": f"{uid}-pass"}
        given = {name: value for name, value in (defaults | attributes).items() if value}
        return self.add(f"uid={uid},{self.people}", ["inetOrgPerson", "damlrPerson"], **given)

    def entries(self, base, query):
        with self.as_root() as connection:
            connection.search(base, query, attributes=["*"])
            return [dict(entry["attributes"]) for entry in connection.response]


@contextmanager
def openldap(suffix="dc=archive,dc=example", hosts=("127.0.0.1", "localhost"), limits=""):
    """Yield a running server with empty `people`, `guests`, `overlay` and `groups` branches.

    Without `limits`, it has OpenLDAP's stock limit of 500 entries for a search.
    """
    require("openldap")
    with scratch_folder("ldap") as root:
        ldap = OpenLdap(root, suffix, hosts)
        (root / "data").mkdir()
        (root / "slapd.conf").write_text(
            CONFIG.format(
                ldap=ldap, root=root, schema=SCHEMA, certificate=ldap.certificate, limits=limits
            )
        )
        subprocess.run(
            [program("slapadd"), "-f", root / "slapd.conf"],
            input=ENTRIES.format(ldap=ldap, min_password=MIN_PASSWORD).encode(),
            check=True,
        )
        try:
            ldap.start()
            yield ldap
        finally:
            ldap.stop()
