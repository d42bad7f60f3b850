"""Real programs to test and measure against, each started on loopback and stopped afterwards."""

from tests.peers.browser import Browser, Form
from tests.peers.certificates import Certificate, self_signed
from tests.peers.chromium import chromium
from tests.peers.installed import require
from tests.peers.openldap import OpenLdap, openldap
from tests.peers.processes import free_port, running, scratch_folder, wait_for_port, wait_until
from tests.peers.shibboleth import ShibbolethSp, shibboleth_sp
from tests.peers.simplesamlphp import SimpleSamlIdp, simplesamlphp
from tests.peers.smtp import SmtpSink, smtp_sink

__all__ = [
    "Browser",
    "Certificate",
    "Form",
    "OpenLdap",
    "ShibbolethSp",
    "SimpleSamlIdp",
    "SmtpSink",
    "chromium",
    "free_port",
    "openldap",
    "require",
    "running",
    "scratch_folder",
    "self_signed",
    "shibboleth_sp",
    "simplesamlphp",
    "smtp_sink",
    "wait_for_port",
    "wait_until",
]
