"""Archives that are each other's partners, answering on loopback from threads of this process."""

import threading
from contextlib import contextmanager
from urllib.parse import urlsplit

from werkzeug.serving import WSGIRequestHandler, make_server

from gateway.copies import follower
from gateway.urids import publisher
from tests.peers import self_signed

_SAML = "urn:oasis:names:tc:SAML:2.0"
_IDP = f"""<EntityDescriptor entityID="https://{{name}}.example/idp">
<IDPSSODescriptor protocolSupportEnumeration="{_SAML}:protocol">
<KeyDescriptor><KeyInfo xmlns="http://www.w3.org/2000/09/xmldsig#">
<X509Data><X509Certificate>{{certificate}}</X509Certificate></X509Data></KeyInfo></KeyDescriptor>
<SingleSignOnService Binding="{_SAML}:bindings:HTTP-Redirect" Location="https://{{name}}.example/"/>
</IDPSSODescriptor></EntityDescriptor>"""


class _Quiet(WSGIRequestHandler):
    def log(self, *_):
        pass


@contextmanager
def answering(site, tls=None):
    """Lighter than `site.serving()`, and no job runs by itself.

    Set `site.tamper` to a function of the WSGI application that returns one to answer instead.
    """
    site.tamper = None
    # Building the application and making the key would otherwise count against the five seconds
    # for which a partner waits for its first answer.
    if hasattr(site, "script"):  # the reader is served this way too, and is no archive
        assert site.script().get("/partner").is_success

    def application(environ, start_response):
        return (site.tamper(site.app) if site.tamper else site.app)(environ, start_response)

    url = urlsplit(site.url)
    server = make_server(
        url.hostname, url.port, application, True, request_handler=_Quiet, ssl_context=tls
    )
    thread = threading.Thread(target=server.serve_forever, args=(0.01,))
    thread.start()

    def stop():
        server.shutdown()
        thread.join()
        server.server_close()

    site.stop = stop
    try:
        yield site
    finally:
        stop()


def befriend(one, other):
    """Both must be answering."""
    one.damlr("partner", "add", other.url)
    other.damlr("partner", "add", one.url)


def catch_up(origin, *others):
    """What the jobs of all would do within seconds."""
    publisher.publish(origin.archive)
    for site in others:
        follower.follow_rights_of_all(site.archive)
        follower.follow_records_of_all(site.archive)


def handle_of(site, path):
    listed = site.json("ls", path.rpartition("/")[0] or "/")
    return next(each["handle"] for each in listed if each["path"] == path)


def trust_idps(site, *options, **names_by_id):
    """Give each federation ID to identity providers with these names."""
    certificate = "".join(self_signed(site.folder, "idp").path.read_text().splitlines()[1:-1])
    for federation_id, names in names_by_id.items():
        entities = "".join(_IDP.format(name=name, certificate=certificate) for name in names)
        file = site.folder / f"{federation_id}.xml"
        file.write_text(
            f'<EntitiesDescriptor xmlns="{_SAML}:metadata">{entities}</EntitiesDescriptor>'
        )
        site.damlr("idp", "add", file, "--id", federation_id, *options)
