"""Other people's schemas: each kind is applied, and none fetches anything."""

import socket
from contextlib import closing

import pytest
from lxml import etree

from catalogue import CatalogueError
from catalogue.findings import Findings
from catalogue.validation import schema_files, schemas
from catalogue.validation.schematron import Schematron
from tests.catalogue.samples import shared
from tests.gateway.deposits.samples import write

XS = 'xmlns="http://www.w3.org/2001/XMLSchema"'
RNG = 'xmlns="http://relaxng.org/ns/structure/1.0"'
SCH = 'xmlns="http://purl.oclc.org/dsdl/schematron"'


def schematron(rules, more=""):
    return f'<schema {SCH} queryBinding="xslt2">{more}<pattern>{rules}</pattern></schema>'


def asserting(test):
    return schematron(f'<rule context="a"><assert test="{test}">no</assert></rule>')


# Each says that <a> holds only <b>, and has that in a second file.
KINDS = {
    "xsd": {
        "s.xsd": f'<schema {XS}><include schemaLocation="LINK"/></schema>',
        "parts/p": f'<schema {XS}><element name="a"><complexType><sequence><element name="b"/>'
        "</sequence></complexType></element></schema>",
    },
    "dtd": {
        "s.dtd": '<!ENTITY % part SYSTEM "LINK">%part;',
        "parts/p": '<?xml version="1.0" encoding="UTF-8"?><!ELEMENT a (b)><!ELEMENT b ANY>',
    },
    "rng": {
        "s.rng": f'<externalRef {RNG} href="LINK"/>',
        "parts/p": f'<element {RNG} name="a"><element name="b"><empty/></element></element>',
    },
    "sch": {
        "s.sch": f'<schema {SCH}><include href="LINK"/></schema>',
        "parts/p": f'<pattern {SCH}><rule context="a/*"><assert test="self::b">not <name/></assert>'
        "</rule></pattern>",
    },
}


@pytest.fixture(scope="module")
def validator():
    with closing(schemas.Validator()) as shared_one:
        yield shared_one


@pytest.fixture
def address():
    """Of a server that nobody may call."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.setblocking(False)
        yield f"http://127.0.0.1:{server.getsockname()[1]}"
        with pytest.raises(BlockingIOError):
            server.accept()


def schema_of(folder, kind, link="parts/p"):
    write(folder, {name: text.replace("LINK", link) for name, text in KINDS[kind].items()})
    return folder / f"s.{kind}"


def applied(validator, schema, document):
    findings, file = Findings(), write(schema.parent, {"d.xml": document}) / "d.xml"
    is_about = validator.apply(schema_files.from_file(schema), file, "d.xml", findings)
    return [(e.severity, e.line, e.message) for e in findings.listed] if is_about else None


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_gives_the_line_and_follows_no_link_of_the_document(
    tmp_path, validator, address, kind
):
    schema = schema_of(tmp_path, kind)
    prologue = f'<?xml-model href="{address}/m"?><!DOCTYPE a SYSTEM "{address}/a.dtd">\n'
    assert applied(validator, schema, f"{prologue}<a><b/></a>") == []
    assert ("fault", 3) in [each[:2] for each in applied(validator, schema, "\n<a>\n<c/></a>")]
    assert not applied(validator, schema, "<other/>")
    hints = (
        '<a xmlns:i="http://www.w3.org/2001/XMLSchema-instance" '
        f'i:schemaLocation="urn:x {address}/x"><include xmlns="http://www.w3.org/2001/XInclude" '
        f'href="{address}/b"/></a>'
    )
    assert applied(validator, schema, hints)
    (tmp_path / "b").write_text("<b/>")
    for place in (f"{address}/b", tmp_path / "b"):
        outside = f'<!DOCTYPE a [<!ENTITY e SYSTEM "{place}">]><a>&e;</a>'
        assert "never expanded" in applied(validator, schema, outside)[0][2]


@pytest.mark.parametrize("kind", KINDS)
def test_an_address_in_a_schema_is_not_fetched_but_a_copy_beside_it_counts(
    tmp_path, validator, address, kind
):
    for link in (f"{address}/p", (tmp_path / "parts/p").as_uri()):
        with pytest.raises(CatalogueError, match="is not fetched"):
            schema_files.from_file(schema_of(tmp_path, kind, link))
    (tmp_path / "p").write_text(KINDS[kind]["parts/p"])
    assert applied(validator, schema_of(tmp_path, kind, f"{address}/p"), "<a><c/></a>")


@pytest.mark.parametrize(
    "text",
    [
        f'<schema {XS}><import namespace="urn:x" schemaLocation="URL"/></schema>',
        f'<schema {XS}><redefine schemaLocation="URL"/></schema>',
        f'<schema {XS} xml:base="URL/"><include schemaLocation="p"/></schema>',
        f'<grammar {RNG}><include href="URL"/></grammar>',
        *(
            f'<!DOCTYPE schema [<!ENTITY e SYSTEM "URL">]><schema {each}>&e;</schema>'
            for each in (XS, RNG, SCH)
        ),
        schematron('<rule context="a"><extends href="URL"/></rule>'),
        *(
            asserting(f"{function}('URL')")
            for function in ("doc", "fn:doc", "document", "collection", "unparsed-text", "json-doc")
        ),
        asserting("unparsed-text (: hidden :) ('URL')"),
    ],
)
def test_no_other_way_fetches_either(tmp_path, validator, address, text):
    file = write(tmp_path, {"s.xml": text.replace("URL", f"{address}/x")}) / "s.xml"
    with pytest.raises(CatalogueError, match=r"fetched|Entity 'e'|no file p|not XPath 2"):
        validator.load(schema_files.from_file(file))


def test_doc_reads_nothing_even_where_it_goes_unnoticed(tmp_path, validator, address):
    (tmp_path / "x").write_text("<x/>")
    for place in (f"{address}/x", (tmp_path / "x").as_uri()):
        write(tmp_path, {"s.sch": asserting(f"doc(: hidden :)('{place}')/x")})
        assert applied(validator, tmp_path / "s.sch", "<a/>")[0][0] == "fault"


def test_schematron_with_xpath_2(tmp_path, validator):
    rules = """<rule abstract="true" id="named"><assert test="@n">no n</assert></rule>
    <rule context="b[@skip]"/>
    <rule context="b | c"><extends rule="named"/><let name="n" value="@n"/>
      <report test="matches($n, '^x+$')" role="warning"><name/> is <value-of select="$n"/></report>
      <assert test="count(//*[@n = current()/@n]) le $most">twice</assert></rule>
    <rule context="text()[contains(., '|')]"><report test="true()">a bar</report></rule>"""
    abstract = """<let name="most" value="1"/>
    <pattern abstract="true" id="has"><rule context="$it"><assert test="$part"/></rule></pattern>
    <pattern is-a="has"><param name="it" value="a"/><param name="part" value="z"/></pattern>"""
    write(tmp_path, {"s.sch": schematron(rules, abstract)})
    document = '<a><b skip=""/>\n<b/>\n<c n="xx"/>\n<b n="1">|</b>\n<b n="1"/></a>'
    assert [(*e[:2], e[2][8:-8]) for e in applied(validator, tmp_path / "s.sch", document)] == [
        ("fault", 1, "assert z"),
        ("fault", 2, "no n"),
        ("fault", 4, "twice"),
        ("fault", 4, "a bar"),
        ("fault", 5, "twice"),
        ("warning", 3, "c is xx"),
    ]


@pytest.mark.parametrize("axis", ["preceding", "following"])
@pytest.mark.parametrize("step", ["b", "b[1]", "b[@n > 2][1]", "*", "c/b", "node()[2]/self::*"])
def test_the_far_axes_agree_with_libxml2(axis, step):
    root = etree.fromstring('<a><b n="1"><b n="2"/>x<c><b n="3"/></c></b><c/><b n="4"><c/></b></a>')
    for number, element in enumerate(root.iter()):
        element.set("id", str(number))
    path = f"{axis}::{step}/@id"
    rule = f'<rule context="*"><report test="1">=<value-of select="{path}"/></report></rule>'
    found = Schematron({schema_files.MAIN: schematron(rule)}).violations(root)
    assert [e.message[1:].split() for e in found] == [e.xpath(path) for e in root.iter()]


def test_the_dtas_own_rules(tmp_path, validator):
    rules = (shared("xsd") / "dtabf/basisformat.sch").read_bytes()
    schema = write(tmp_path, {"dta.sch": rules}) / "dta.sch"
    letter = (shared("dtabf") / "letter-003.xml").read_text()
    assert applied(validator, schema, letter) == []
    line = letter[: letter.index("</body>")].count("\n") + 1
    spoilt = letter.replace(
        "</body>", '<pb facs="#f0001"/><pb facs="#f0099"/><p>a@b<corr>c</corr></p></body>'
    )
    assert {(*e[:2], e[2][9:14]) for e in applied(validator, schema, spoilt)} == {
        *(("fault", line, code) for code in ("E0006", "E0013", "E0014")),
        ("warning", line, "W0002"),
    }


def test_limits_of_time_and_size(tmp_path, validator, monkeypatch):
    endless = "every $a in //*, $b in //*, $c in //*, $d in //* satisfies true()"
    write(tmp_path, {"slow.sch": asserting(endless)})
    loop = schema_files.from_file(
        write(tmp_path, {"p": KINDS["sch"]["s.sch"].replace("LINK", "p")}) / "p"
    )
    with pytest.raises(CatalogueError, match="includes itself"):
        validator.load(loop)
    slow = schema_files.from_file(tmp_path / "slow.sch")
    validator.load(slow)
    findings, file = Findings(), write(tmp_path, {"d.xml": f"<a>{'<b/>' * 300}</a>"}) / "d.xml"
    monkeypatch.setattr(schemas, "MAX_SECONDS", 0.2)
    validator.apply(slow, file, "d.xml", findings)
    assert "more than 0.2 seconds" in str(findings.listed[0])
    assert findings.faults == 1
    for limit in ("MAX_BYTES", "MAX_FILES"):
        with monkeypatch.context() as patch, pytest.raises(CatalogueError, match="at most"):  # noqa: PT012
            patch.setattr(schema_files, limit, 1)
            schema_files.from_file(schema_of(tmp_path, "xsd"))


def test_check_and_import_take_a_schema(site):
    schema = schema_of(site.folder, "dtd")
    folder = write(site.folder / "in", {"good.xml": "<a><b/></a>", "bad.xml": "<a>\n<c/></a>"})
    assert (
        "bad.xml, line 2: schema:"
        in site.damlr("check", folder, "--schema", schema, status=1).output
    )
    refused = site.damlr("import", folder, "--at", "/in", "--schema", schema, status=1)
    assert "bad.xml, line 2: schema:" in refused.output
    assert site.json("ls", "/") == []
    other = write(site.folder / "other", {"z.xml": "<z/>"})
    assert (
        "of the kind"
        in site.damlr("import", other, "--at", "/in", "--schema", schema, status=2).output
    )
