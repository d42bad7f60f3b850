"""What must hold of our own parsers for any input. Each takes text, and may only refuse it."""

from contextlib import suppress
from urllib.parse import quote, unquote

from gateway.access.path_lookup import names_in
from gateway.base.errors import InputError
from gateway.base.routes import route_of, url_of
from gateway.delivery.replies import FileVersion, plan_reply
from handles import HandleError, explain_typo, parse_handle
from handles.localnames import schemes_of
from idp_bridge.artifacts import Artifact
from idp_bridge.errors import SamlError
from policies import NotationError
from policies.notation import format_rule, parse_line
from policies.paths import ROOT, lineage, parse_path

HOME = "INL_LA"
CONDITIONS = ("if-range", "if-match", "if-none-match", "if-modified-since", "if-unmodified-since")
MODIFIED = "Mon, 01 Jan 2001 00:00:00 GMT"


def rules(text):
    """A dump is one line for each rule, and loads as the same rule."""
    try:
        path, found = parse_line(text, HOME) or ("", [])
    except NotationError:
        return
    for rule in found:
        line = format_rule(path, rule)
        assert line.encode().decode().splitlines() == [line]
        assert parse_line(line, HOME) == (path, [rule])


def handles(text):
    """Its plain form and its URL name the same handle."""
    try:
        handle = parse_handle(text)
    except HandleError:
        return
    schemes_of(handle), explain_typo(handle)
    assert parse_handle(str(handle)) == handle
    assert parse_handle(unquote(handle.quoted)) == handle


def artifacts(text):
    try:
        artifact = Artifact.parse(text)
    except SamlError:
        return
    assert len(artifact.handle) == 20
    assert Artifact.parse(str(artifact)) == artifact


def ranges(text):
    """The first line is the range, and those after it are conditions. No reply leaves the file."""
    asked = dict(zip(("range", *CONDITIONS), text.split("\n"), strict=False))
    for size in (0, 1, 1000):
        version = FileVersion(size, '"v1"', MODIFIED)
        plan = plan_reply("a.wav", version, {name: each for name, each in asked.items() if each})
        headers, last = dict(plan.headers), plan.start + plan.length - 1
        assert 0 <= plan.start <= plan.start + plan.length <= size
        assert int(headers.get("content-length", 0)) == plan.length
        if plan.status == 206:
            assert plan.length
            assert headers["content-range"] == f"bytes {plan.start}-{last}/{size}"


def paths(text):
    """A path has one spelling and no dot segment, at our own door and at a portal's."""
    with suppress(InputError):
        assert {".", ".."}.isdisjoint("/".join(names_in(text)).replace("\\", "/").split("/"))
    try:
        path = parse_path(text)
    except NotationError:
        return
    assert parse_path(path) == path
    assert lineage(path)[-1] == ROOT
    assert {".", ".."}.isdisjoint(path.split("/"))
    route = "/r" + quote(path)
    assert route_of(url_of(route, "/damlr"), "/damlr") == route


# What the fuzzer starts from.
SEEDS = {
    rules: [
        "/cgn: U:INL_LA:remco,G:CgnFullLicence RW",
        "/cgn/a: G:Text R from=2026-01-01 until=2027-06-30 S:telnet declaration=x # why",
        "/cgn: U:132.229.188.0 – 132.229.188.100 R",
        "/cgn: U:2001:db8::/32,U:192.0.2.0/24 R anonymous",
        '"/a: \\u00e9": U:domain="mpi.nl" DENY type=audio layer=pos',
        "/: G:Guest -",
    ],
    handles: [
        "1839/00-0000-0000-0001-2345-6@t=1",
        "hdl:21.T12345/a/b",
        "https://hdl.handle.net/api/handles/1839%2Fa?b#c",
        "info:hdl/10032/12345-6",
    ],
    artifacts: [
        str(Artifact(1, bytes(20), bytes(20))),
        str(Artifact(2, bytes(20), location="https://idp.example/")),
        str(Artifact(4, bytes(20), bytes(20), endpoint_index=1)),
    ],
    ranges: [
        "bytes=0-1",
        'bytes=-5\n"v1"\n*',
        f'bytes=5-\n\n\nW/"v0"\n{MODIFIED}',
        f"\n\n\n\n{MODIFIED}\n{MODIFIED}",
    ],
    paths: [
        "/a/b.wav",
        "/Dvor\u030ca\u0301k/%2e%2e/x/",
        "/damlr/..;/%252e\\b",
        "/Shibboleth.sso/a",
    ],
}
# Changing bytes at random seldom makes any of these.
PIECES = [
    *'/\\:,"#=@%?; \t\n\r\x00\x1c\x85\xa0\xad\u2028\u3000\ufeff',
    *"\u0301\u0338\u0130\u017f\u212a\xdf\u0663\xb2\uff0e\uff0f\u2013\U0001f600",
    *[
        "..",
        "%2e",
        "%2F",
        "%25",
        "%c0%ae",
        "\\u2028",
        "\\ud800",
        ": ",
        " #",
        "9" * 31,
        "::ffff:",
        "%eth0",
    ],
    *["U:", "G:", "A:", 'A:status="staff"@mpi.nl', "domain=", "layer=", "hdl:", " +9999", "year 0"],
]
