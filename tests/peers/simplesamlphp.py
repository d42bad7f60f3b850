"""Debian's SimpleSAMLphp 1.19 as an identity provider.

It speaks SAML 2.0 (POST, Artifact, encryption, logout) and SAML 1.1 POST. With encryption on,
the signature on its ArtifactResponse is invalid: it renames a prefix after signing.
"""

import json
import secrets
from contextlib import contextmanager

from lxml import etree

from tests.peers.browser import Browser
from tests.peers.certificates import self_signed
from tests.peers.installed import program, require
from tests.peers.processes import free_port, running, scratch_folder, wait_for_port

MD = "urn:oasis:names:tc:SAML:2.0:metadata"
SHIBMD = "urn:mace:shibboleth:metadata:1.0"
MACE = "urn:mace:dir:attribute-def:"
SCOPE = "uni.example.org"
OIDS = {
    "uid": "0.9.2342.19200300.100.1.1",
    "mail": "0.9.2342.19200300.100.1.3",
    "givenName": "2.5.4.42",
    "sn": "2.5.4.4",
    "o": "2.5.4.10",
    "displayName": "2.16.840.1.113730.3.1.241",
    "eduPersonAffiliation": "1.3.6.1.4.1.5923.1.1.1.1",
    "eduPersonPrincipalName": "1.3.6.1.4.1.5923.1.1.1.6",
    "eduPersonEntitlement": "1.3.6.1.4.1.5923.1.1.1.7",
    "eduPersonScopedAffiliation": "1.3.6.1.4.1.5923.1.1.1.9",
}


def person(uid, given_name, surname, affiliations, **more):
    return {
        "uid": [uid],
        "mail": [f"{uid}@{SCOPE}"],
        "givenName": [given_name],
        "sn": [surname],
        "displayName": [f"{given_name} {surname}"],
        "eduPersonPrincipalName": [f"{uid}@{SCOPE}"],
        "eduPersonAffiliation": affiliations,
        "eduPersonScopedAffiliation": [f"{each}@{SCOPE}" for each in affiliations],
        **more,
    }


# Each one's password is the name followed by "-pass".
USERS = {
    "alice": person(
        "alice",
        "Alice",
        "Archer",
        ["member", "faculty"],
        eduPersonEntitlement=["urn:example:archive:researcher"],
    ),
    "bob": person("bob", "Bob", "Baker", ["member", "student"]),
    "zoe": person("zoe", "Zoë", "Ngũgĩ-O'Neill", ["affiliate"]),
    # Asserts a scope that is not in this provider's metadata.
    "outsider": {"uid": ["outsider"], "eduPersonPrincipalName": ["alice@other.example.net"]},
    "nameless": {"eduPersonAffiliation": ["member"]},
}


def _entities(documents):
    root = etree.Element(f"{{{MD}}}EntitiesDescriptor", nsmap={"md": MD})
    root.extend(
        etree.fromstring(each.encode() if isinstance(each, str) else each) for each in documents
    )
    return etree.tostring(root)


class SimpleSamlIdp:
    scope = SCOPE

    def __init__(self, root, host, users):
        self.root, self.port = root, free_port()
        self.url = f"http://{host}:{self.port}/"
        self.saml2_entity_id = f"{self.url}saml2/idp/metadata.php"
        self.saml1_entity_id = f"{self.url}shib13/idp/metadata.php"
        for name in ("config", "metadata", "cert", "log", "data", "tmp"):
            (root / name).mkdir()
        self.certificate = self_signed(root / "cert", "idp")
        self._sources = [{"type": "flatfile"}]
        self._write_config()
        accounts = {f"{name}:{name}-pass": attributes for name, attributes in users.items()}
        self._write("config/authsources", {"users": {"0": "exampleauth:UserPass", **accounts}})

    def configure(self, *, artifact=False, encrypt=False, options=None):
        """Takes effect at once. `options` are further SAML 2.0 "hosted IdP" settings."""

        def hosted(names):
            return {
                "host": "__DEFAULT__",
                "auth": "users",
                "privatekey": "idp.key",
                "certificate": "idp.crt",
                "scope": [SCOPE],
                "authproc": {"100": {"class": "core:AttributeMap", **names}},
            }

        saml2 = hosted({name: f"urn:oid:{oid}" for name, oid in OIDS.items()}) | {
            "attributes.NameFormat": "urn:oasis:names:tc:SAML:2.0:attrname-format:uri",
            "saml20.sendartifact": artifact,
            "assertion.encryption": encrypt,
            "sign.logout": True,
            **(options or {}),
        }
        saml1 = hosted({name: MACE + name for name in OIDS}) | {
            "scopedattributes": [
                f"{MACE}eduPersonPrincipalName",
                f"{MACE}eduPersonScopedAffiliation",
            ]
        }
        self._write("metadata/saml20-idp-hosted", {self.saml2_entity_id: saml2})
        self._write("metadata/shib13-idp-hosted", {self.saml1_entity_id: saml1})

    def trust(self, *sp_metadata):
        """Answer exactly these service providers from now on."""
        path = self.root / "metadata/sp.xml"
        path.write_bytes(_entities(sp_metadata))
        self._sources = [{"type": "flatfile"}, {"type": "xml", "file": str(path)}]
        self._write_config()

    def saml2_metadata(self):
        return self._fetch(self.saml2_entity_id)

    def saml1_metadata(self, *, with_scope=True):
        """SimpleSAMLphp leaves the scope out of this one; `with_scope` puts it in."""
        entity = etree.fromstring(self._fetch(self.saml1_entity_id))
        if with_scope:
            extensions = etree.Element(f"{{{MD}}}Extensions")
            etree.SubElement(extensions, f"{{{SHIBMD}}}Scope", regexp="false").text = SCOPE
            entity.find(f"{{{MD}}}IDPSSODescriptor").insert(0, extensions)
        return etree.tostring(entity)

    def metadata(self):
        """Both entities in one document."""
        return _entities([self.saml2_metadata(), self.saml1_metadata()])

    def logout_url(self):
        """Where a browser begins single logout at this provider."""
        return f"{self.url}saml2/idp/SingleLogoutService.php?ReturnTo={self.url}logout.php"

    def log(self):
        return "".join(path.read_text() for path in sorted((self.root / "log").iterdir()))

    def _fetch(self, url):
        with Browser() as browser:
            return browser.get(url).raise_for_status().content

    def _write(self, name, value):
        # The values sit beside the PHP file, so that its opcode cache cannot hide a change.
        variable = name.partition("/")[0]
        (self.root / f"{name}.json").write_text(json.dumps(value))
        (self.root / f"{name}.php").write_text(
            f"<?php ${variable} = json_decode(file_get_contents('{self.root / name}.json'), true);"
        )

    def _write_config(self):
        root = self.root
        settings = {
            "baseurlpath": self.url,
            "certdir": f"{root}/cert/",
            "loggingdir": f"{root}/log/",
            "datadir": f"{root}/data/",
            "tempdir": f"{root}/tmp",
            "metadatadir": f"{root}/metadata/",
            "secretsalt": root.name,
            "auth.adminpassword": secrets.token_hex(16),
            "admin.checkforupdates": False,
            "errorreporting": False,
            "showerrors": True,
            "technicalcontact_email": "na@example.org",
            "timezone": "UTC",
            "trusted.url.domains": [],
            "logging.handler": "file",
            "logging.level": 6,
            "enable.saml20-idp": True,
            "enable.shib13-idp": True,
            "module.enable": {"exampleauth": True, "exampleattributeserver": False, "adfs": False},
            # Cookies ignore ports, so providers that run side by side need their own names.
            "session.cookie.name": f"SSP{self.port}",
            "session.authtoken.cookiename": f"SSPAuth{self.port}",
            "session.cookie.secure": False,
            # The default store cannot hold artifacts.
            "store.type": "sql",
            "store.sql.dsn": f"sqlite:{root}/data/store.sqlite",
            "metadata.sources": self._sources,
        }
        self._write("config/config", settings)


@contextmanager
def simplesamlphp(*, artifact=False, encrypt=False, host="127.0.0.1", users=USERS):
    """Yield a running provider. To a browser, `host="localhost"` makes it another site."""
    require("simplesamlphp")
    with scratch_folder("ssp") as root:
        idp = SimpleSamlIdp(root, host, users)
        idp.configure(artifact=artifact, encrypt=encrypt)
        command = [program("php"), "-d", "display_errors=0", "-d", "opcache.enable_cli=1"]
        command += ["-S", f"127.0.0.1:{idp.port}", "-t", "/usr/share/simplesamlphp/www"]
        environment = {"SIMPLESAMLPHP_CONFIG_DIR": str(root / "config")}
        with running(command, root / "log/php.log", env=environment) as process:
            wait_for_port(idp.port, process)
            yield idp
