"""Files collected from real archives, checked against counts that XPath gives."""

from lxml import etree

from tests.catalogue.samples import shared
from tests.gateway.importing.deposits import holdings


def named(*names):
    return "*[" + " or ".join(f"local-name()='{name}'" for name in names) + "]"


def first_text(document, *paths):
    texts = (document.xpath(f"normalize-space({path})") for path in paths)
    return next(filter(None, texts), "")


def expected_of(file):
    """The title, and the number of resources."""
    document = etree.parse(file)
    root = etree.QName(document.getroot()).localname
    if root == "METATRANSCRIPT":
        title = first_text(document, f"/*/*/{named('Title')}", f"/*/*/{named('Name')}")
        kinds = named("MediaFile", "WrittenResource", "LexiconResource")
        files = f"//{kinds} | //{named('Anonyms')}[normalize-space({named('ResourceLink')})]"
    elif root == "CMD":
        top = f"//{named('Components')}/*"
        paths = [
            f"{top}{step}/{named(*n)}"
            for step in ("", "/*")
            for n in (["Title", "title"], ["Name"])
        ]
        title = first_text(document, *paths)
        files = f"//{named('ResourceProxy')}[{named('ResourceType')}='Resource']"
    else:
        title = first_text(document, f"//{named('title')}")
        listed = named("tableOfContents")
        files = f"//{listed} | //{named('item', 'olac')}[not({listed})]"
    return title, int(document.xpath(f"count({files})"))


def files_in(*folders):
    return [file for name in folders for file in sorted(shared(name).rglob("*.*"))]


def test_each_file_imports_with_its_title_and_all_its_resources(site):
    files = files_in("imdi", "cmdi", "olac")
    assert len(files) >= 69
    for number, file in enumerate(files):
        site.damlr("import", file, "--at", f"/{number}")
        items = site.json("ls", f"/{number}", "--recursive")
        title, count = expected_of(file)
        assert title in [item["title"] or "" for item in items], file
        assert sum(item["kind"] == "resource" for item in items) == count, file


def test_whole_folders_import_and_export_as_valid_imdi(site):
    for name in ("imdi", "cmdi", "olac"):
        site.damlr("import", shared(name), "--at", f"/{name}")
        kinds = list(holdings(site, "kind", f"/{name}").values())
        assert kinds.count("resource") == sum(expected_of(file)[1] for file in files_in(name))
        assert site.json("import", shared(name), "--at", f"/{name}")["differences"] == []
    # A deposited record keeps what the schema of 2008 did not yet allow.
    schemas = [etree.XMLSchema(file=str(file)) for file in shared("xsd").glob("IMDI_3.0*.xsd")]
    client, waiting, resources = site.script(), ["/catalogue/root.imdi"], set()
    while waiting:
        document = etree.fromstring(client.get(waiting.pop()).content)
        for schema in schemas:
            schema.assertValid(document)
        waiting += document.xpath(f"//{named('CorpusLink')}/text()")
        resources.update(document.xpath(f"//{named('ResourceLink')}/text()"))
    assert len(resources) == list(holdings(site, "kind", "/").values()).count("resource")
