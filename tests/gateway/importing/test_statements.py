"""A restriction in the metadata keeps strangers out, also below an open collection."""

from pathlib import Path

import pytest

from tests.catalogue.samples import resource, session
from tests.gateway.importing.deposits import bring, holdings

FIXTURES = Path(__file__).parents[2] / "catalogue" / "access"
FAMILY = "Only for the family until the elders have heard it."


@pytest.fixture
def open_site(site):
    site.damlr("level", "/", "open")
    site.damlr("statements", "set", "public", "open")
    return site


def answer_to_a_stranger(site):
    [path] = [path for path, kind in holdings(site, "kind").items() if kind == "resource"]
    return site.script().get(f"/r/c/{path}").status_code


@pytest.mark.parametrize(
    ("sample", "statements"),
    [
        ("cmdi-availability-status", {"status: restricted", "House licence 2"}),
        ("cmdi-closed-access", {"info:eu-repo/semantics/closedAccess"}),
        ("cmdi-description", {FAMILY}),
        ("imdi-description", {FAMILY}),
    ],
)
def test_a_stranger_is_refused_until_the_table_says_otherwise(open_site, sample, statements):
    files = {file.name: file.read_text() for file in (FIXTURES / sample).iterdir()}
    assert set(bring(open_site, files)["unknown_statements"]) == statements
    assert answer_to_a_stranger(open_site) == 401

    for statement in statements:
        open_site.damlr("statements", "set", statement, "inherit")
    bring(open_site)
    assert answer_to_a_stranger(open_site) == 200


def test_a_public_file_keeps_its_sessions_restriction_which_is_not_published(open_site):
    key = '<MDGroup><Keys><Key Name="Access">Ring Ada on 555 0100</Key></Keys>'
    record = session("s", resource("a.wav", "public")).replace("<MDGroup>", key)
    bring(open_site, {"s.imdi": record, "a.wav": "x"})
    assert answer_to_a_stranger(open_site) == 401
    for page in ("/browse/c/s", "/browse/c/s/a.wav", "/oai?verb=ListRecords&metadataPrefix=olac"):
        reply = open_site.browser().get(page)
        assert "a.wav" in reply.text
        assert "555 0100" not in reply.text


def test_a_note_in_a_tei_header_restricts_the_text(open_site):
    text = '<TEI><teiHeader><note type="access">Kin</note></teiHeader></TEI>'
    assert bring(open_site, {"a.xml": text})["unknown_statements"] == {"access: Kin": 1}
    assert answer_to_a_stranger(open_site) == 401
