"""Putting metadata on disk, importing it, and looking at the result."""

from tests.catalogue.samples import corpus, resource, session

COAST = {
    "Corpusstructure/coast.imdi": corpus(
        "coast", "../Metadata/tide.imdi", "../Metadata/muli.imdi", title="Coastal voices"
    ),
    "Metadata/tide.imdi": session(
        "tide",
        resource("../Media/tide.wav", "Free to all", handle="hdl:1839/00-T"),
        resource(
            "../Annotations/tide.eaf",
            tag="WrittenResource",
            kind="Annotation",
            more="<MediaResourceLink>../Media/tide.wav</MediaResourceLink>",
        ),
        title="Günther's song of the tide",
        description="Sung in Tromsø while mending nets",
        language=("fry", ""),
        handle="hdl:1839/00-S",
    ),
    "Metadata/muli.imdi": session(
        "muli",
        resource("../Media/muli.mp4", "Ask the family", kind="video"),
        title="纳西族民间故事",
        description="A tale about the tide, told far from the sea",
        language=("nru", "Na"),
    ),
    "Media/tide.wav": "tide bytes",
    "Media/muli.mp4": "muli bytes",
    "Annotations/tide.eaf": "<ANNOTATION_DOCUMENT/>",
}


def write(site, files, folder="deposit"):
    for name, text in files.items():
        file = site.folder / folder / name
        file.parent.mkdir(parents=True, exist_ok=True)
        if not file.exists() or file.read_text(encoding="utf-8") != text:
            file.write_text(text, encoding="utf-8")
    return site.folder / folder


def bring(site, files=None, *options, source="", status=0):
    """Write files into the site's one deposit folder, and import that at /c."""
    folder = write(site, files or {})
    return site.json("import", folder / source, "--at", "/c", *options, status=status)


def holdings(site, field="level", at="/c"):
    """By path below `at`."""
    listed = site.json("ls", at, "--recursive")
    return {item["path"].removeprefix(at.rstrip("/") + "/"): item[field] for item in listed}
