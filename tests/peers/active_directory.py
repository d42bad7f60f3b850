"""A scripted LDAP server that answers as Active Directory does, and fails on request.

It takes any password and ignores filters. Only a base search gets ranges, and others get pages.
"""

import socketserver
import ssl
import threading
from contextlib import contextmanager, suppress

from tests.peers.certificates import self_signed

PEOPLE = "ou=staff,dc=ad,dc=example"
RANGE = 3
BUSY, REFERRAL, NO_SUCH_OBJECT = 51, 10, 32
_PAGED = b"1.2.840.113556.1.4.319"


def _ber(tag, *parts):
    content = b"".join(each.encode() if isinstance(each, str) else each for each in parts)
    return bytes([tag, 0x84]) + len(content).to_bytes(4) + content


def _parts(data):
    """The tag and content of each element."""
    while data:
        extra = data[1] & 0x7F if data[1] & 0x80 else 0
        end = 2 + extra + (int.from_bytes(data[2 : 2 + extra]) if extra else data[1])
        yield data[0], data[2 + extra : end]
        data = data[end:]


def _result(tag, code=0):
    elsewhere = [_ber(0xA3, _ber(4, "ldap://127.0.0.1/"))] if code == REFERRAL else []
    return _ber(tag, _ber(10, bytes([code])), _ber(4), _ber(4), *elsewhere)


def _entry(dn, attributes):
    pairs = (
        _ber(0x30, _ber(4, name), _ber(0x31, *(_ber(4, str(each)) for each in values)))
        for name, values in attributes.items()
    )
    return _ber(0x64, _ber(4, dn), _ber(0x30, *pairs))


class _Handler(socketserver.BaseRequestHandler):
    def handle(self):
        with suppress(OSError), self.server.tls.wrap_socket(self.request, True) as connection:
            while data := connection.recv(65536):
                [(_, message)] = _parts(data)
                (_, number), (operation, body), *controls = _parts(message)
                if operation == 0x60:
                    replies = [_result(0x61)]
                elif operation == 0x63:
                    replies = self._search([content for _, content in _parts(body)], controls)
                else:
                    return
                connection.sendall(b"".join(_ber(0x30, _ber(2, number), r) for r in replies))

    def _search(self, fields, controls):
        if fields[1] == b"\0":
            return self._read(fields[0].decode(), [name.decode() for _, name in _parts(fields[7])])
        start = int(controls[0][1].rpartition(b"next:")[2]) if b"next:" in controls[0][1] else 0
        people = [pair for pair in self.server.entries.items() if pair[0].endswith(PEOPLE)]
        page = [_entry(*pair) for pair in people[start : start + RANGE]]
        if start and self.server.later_page is not None:
            return [*page, _result(0x65, self.server.later_page)]
        cookie = f"next:{start + RANGE}" if start + RANGE < len(people) else ""
        value = _ber(4, _ber(0x30, _ber(2, b"\0"), _ber(4, cookie)))
        return [*page, _result(0x65) + _ber(0xA0, _ber(0x30, _ber(4, _PAGED), value))]

    def _read(self, dn, wanted):
        found = self.server.entries.get(dn, NO_SUCH_OBJECT)
        if isinstance(found, int):
            return [_result(0x65, found)]
        start = int(wanted[0].partition("=")[2].partition("-")[0] or 0)
        members = found.get("member", [])
        if len(members) > RANGE:
            end = start + RANGE - 1 if start + RANGE < len(members) else "*"
            found = {f"member;range={start}-{end}": members[start : start + RANGE]}
        if start and (instead := self.server.later_range) is not None:
            if isinstance(instead, int):
                return [_result(0x65, instead)]
            found = instead
        return [_entry(dn, found), _result(0x65)]


class ActiveDirectory(socketserver.ThreadingTCPServer):
    """`entries` has attributes, or a result code, by DN. `later_…` replace all but a first part."""

    daemon_threads = True

    def __init__(self, folder):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.certificate = self_signed(folder, "ad", ("127.0.0.1",))
        self.tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        self.tls.load_cert_chain(self.certificate.path, self.certificate.key_path)
        self.entries, self.later_range, self.later_page = {}, None, None

    def settings(self, **more):
        return {
            "name": "ad",
            "url": f"ldaps://127.0.0.1:{self.server_address[1]}",
            "ca_file": str(self.certificate.path),
            "people_base": PEOPLE,
            "identifier_attribute": "sAMAccountName",
            **more,
        }

    def put_person(self, name, **attributes):
        usual = {"sAMAccountName": name, "userAccountControl": 512, "accountExpires": 2**63 - 1}
        dn = f"cn={name},{PEOPLE}"
        self.entries[dn] = {key: [v] for key, v in (usual | attributes).items() if v is not None}
        return dn


@contextmanager
def active_directory(folder):
    with ActiveDirectory(folder) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
