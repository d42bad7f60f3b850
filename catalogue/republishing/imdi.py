"""IMDI, published again."""

from itertools import count

from catalogue import xmloutput
from catalogue.imdi.mending import mended
from catalogue.imdi.names import ATTRIBUTES, ELEMENTS, RESOURCES
from catalogue.imdi.reader import BODIES, KEY_PREFIX
from catalogue.imdi.writer import IMDI, SCHEMA
from catalogue.record import Original
from catalogue.redaction import elements, fields
from catalogue.republishing.items import Item, Situation, secrets_of, unnamed
from catalogue.vocabulary import file_name, is_handle, stated
from catalogue.xmlinput import Element, attribute, child, children, local_name, text
from catalogue.xmloutput import add, legal, remove

_FILES = frozenset(RESOURCES) - {"Source"}

Linked = list[tuple[Element, Item]]


def rewrite(root: Element, _: Original, situation: Situation, written: Element) -> Element | None:
    transcript = _understood(next(root.iter("{*}METATRANSCRIPT")))
    body, ours = _body(transcript), _body(written)
    if not _fits(local_name(body), local_name(ours), situation):
        return None
    names = fields.secret_names(transcript)
    linked, secrets = _take_out_links(body, situation)
    recordings = _recordings(linked)
    elements.redact(transcript, situation.statements, names, secrets)
    transcript.set(f"{{{xmloutput.XSI}}}schemaLocation", f"{IMDI} {SCHEMA}")
    _set(
        transcript, "ArchiveHandle", "" if situation.is_catalogue else written.get("ArchiveHandle")
    )
    if local_name(body) == "Corpus":
        _set(body, "CatalogueLink", situation.catalogue)
        _link_children(body, linked, ours, situation)
    elif local_name(body) == "Session":
        _link_files(body, linked, recordings, ours)
    else:
        _give_level(child(body, "Access"), situation.own)
    if not situation.is_catalogue:
        _add_our_keys(body, ours)
        _apply_edits(body, situation.own)
    return transcript


def _body(transcript: Element) -> Element:
    return next(each for each in transcript if local_name(each) in BODIES)


def _fits(theirs: str, ours: str, situation: Situation) -> bool:
    """A session cannot hold a collection, nor a catalogue anything."""
    if theirs == "Catalogue":
        return situation.is_catalogue or not situation.below
    return not situation.is_catalogue and (theirs == ours or not situation.below)


def _understood(source: Element) -> Element:
    """A copy in IMDI's namespace, without the elements and attributes that IMDI does not have."""

    def fill(copy: Element, original: Element, parent: str) -> None:
        value = (original.text or "").strip()
        copy.text = mended(local_name(original), parent, value) or original.text
        copy.attrib.update({name: value for name, value in original.items() if name in ATTRIBUTES})
        for each in children(original):
            if local_name(each) in ELEMENTS:
                fill(add(copy, local_name(each)), each, local_name(original))
                copy[-1].tail = each.tail
            elif each.tail and not each.tail.isspace():
                copy.text = (copy.text or "") + each.tail

    transcript = xmloutput.root(f"{{{IMDI}}}METATRANSCRIPT", {}, {None: IMDI})
    fill(transcript, source, "")
    return transcript


def _take_out_links(body: Element, situation: Situation) -> tuple[Linked, set[str]]:
    """The elements for nodes that may show, and what must not be read anywhere."""
    linked: Linked = []
    secrets, gone, places = set[str](), set[str](), count()
    files = [each for each in children(child(body, "Resources")) if local_name(each) in _FILES]
    for element in [*files, *children(body, "CorpusLink")]:
        link = element if local_name(element) == "CorpusLink" else child(element, "ResourceLink")
        references = list(filter(None, [stated(text(link)), attribute(link, "ArchiveHandle")]))
        if not references and local_name(element) == "Anonyms":
            continue
        is_unnamed = not references and element is not link
        item = situation.target([unnamed(next(places))] if is_unnamed else references)
        secrets |= secrets_of(references, item)
        if item is None or item.is_held:
            gone.add(attribute(element, "ResourceId"))
            remove(element)
        else:
            linked.append((element, item))
    _forget(body, gone - {""})
    for element in body.iter("{*}Description"):
        _set(element, "Link", "")
        _set(element, "ArchiveHandle", "")
    for element in body.iter("{*}Link", "{*}MetadataLink"):
        element.text = element.text if is_handle(text(element)) else None
    for name in ("CatalogueLink", "CatalogueHandle", "SearchService", "CorpusStructureService"):
        _set(body, name, "")
    for key in list(body.iter("{*}Key")):
        if attribute(key, "Name").startswith(KEY_PREFIX):
            remove(key)
    return linked, secrets


def _forget(body: Element, gone: set[str]) -> None:
    """References to files that are left out, and the tapes and people of only those files."""
    for element in list(body.iter()) if gone else ():
        for name in ("ResourceRef", "ResourceRefs"):
            references = element.get(name, "").split()
            left = [each for each in references if each not in gone]
            if left != references:
                _set(element, name, " ".join(left))
                if not left and local_name(element) in ("Source", "Actor"):
                    remove(element)


def _recordings(linked: Linked) -> dict[Element, str]:
    """The archive's URL for each `MediaResourceLink` that names a file of the same session."""
    urls = {
        name: item.now.links[0]
        for element, item in linked
        for link in children(element, "ResourceLink")
        for name in (file_name(text(link)), attribute(link, "ArchiveHandle"), text(link))
        if name and item.now.links
    }
    found = {}
    for link in (each for element, _ in linked for each in children(element, "MediaResourceLink")):
        whole = text(link)
        names = [whole, attribute(link, "ArchiveHandle"), *whole.split()]
        found[link] = next(filter(None, map(urls.get, [*names, *map(file_name, names)])), "")
    return found


def _link_children(body: Element, linked: Linked, ours: Element, situation: Situation) -> None:
    for element, item in linked:
        element.text = item.document
        _set(element, "ArchiveHandle", "" if item.now.links else item.handle)
        if item.edited & {"name", "title"}:
            element.set("Name", legal(item.now.name))
    listed = {item.document for _, item in linked}
    body.extend([each for each in children(ours, "CorpusLink") if each.text not in listed])


def _link_files(
    body: Element, linked: Linked, recordings: dict[Element, str], ours: Element
) -> None:
    written = {text(each, "ResourceLink"): each for each in children(child(ours, "Resources"))}
    for element, item in linked:
        url = "".join(item.now.links[:1])
        link = _ensure(element, "ResourceLink", 0)
        link.text = url
        _set(link, "ArchiveHandle", item.handle)
        for link in children(element, "MediaResourceLink"):
            link.text = recordings[link] or text(written.get(url), "MediaResourceLink") or None
            _set(link, "ArchiveHandle", "")
        _give_level(_ensure(element, "Access"), item)
        if local_name(element) != "Anonyms":
            _edit_description(element, item)
            _add_file_keys(_ensure(element, "Keys"), item, written.get(url))
    listed = {url for _, item in linked for url in item.now.links}
    if added := [element for url, element in written.items() if url not in listed]:
        resources = _ensure(body, "Resources")
        resources[:] = sorted([*resources, *added], key=_place_among_resources)


def _place_among_resources(element: Element) -> int:
    return RESOURCES.index(local_name(element)) if local_name(element) in RESOURCES else 0


def _give_level(access: Element | None, item: Item) -> None:
    """The level is the first statement. What the depositor said follows it."""
    if access is None:
        return
    availability = _ensure(access, "Availability", 0)
    said, level = stated(text(availability)), item.now.access[0]
    availability.text = level
    _set(availability, "Link", "")
    if said and said != level:
        add(access, "Description", said)


def _add_file_keys(keys: Element, item: Item, written: Element | None) -> None:

    if "title" in item.edited:
        keys[:] = [key for key in keys if attribute(key, "Name") != "Title"]
    for key in list(children(child(written, "Keys"))):
        if attribute(key, "Name").startswith(KEY_PREFIX) or "title" in item.edited:
            keys.append(key)


def _add_our_keys(body: Element, ours: Element) -> None:
    """A harvester rebuilds the tree from them."""
    if local_name(body) == "Catalogue":
        keys = _ensure(body, "Keys")
    elif (group := child(body, "MDGroup")) is not None:
        keys = _ensure(group, "Keys")
    else:
        later = (
            n for n, each in enumerate(body) if local_name(each) in ("CorpusLink", "Resources")
        )
        body.insert(next(later, len(body)), _ensure(ours, "MDGroup"))
        return
    keys.extend(list(children(child(ours, "MDGroup", "Keys"))))


def _apply_edits(body: Element, own: Item) -> None:
    if own.now.links:
        return  # a session around one file, whose edits are in that file's element
    if "name" in own.edited or ("title" in own.edited and text(body, "Name") == own.imported.title):
        _ensure(body, "Name", 0).text = legal(own.now.name)
    if "title" in own.edited:
        _ensure(body, "Title", 1).text = legal(own.now.title)
    _edit_description(body, own)


def _edit_description(parent: Element, item: Item) -> None:
    if "description" not in item.edited:
        return
    for holder in (parent, child(parent, "MDGroup", "Content")):
        for each in children(holder, "Description"):
            if text(each) == item.imported.description:
                each.text = None
    field = child(parent, "Description")
    if field is None or text(field):
        later = ("Description", "MDGroup", "CorpusLink", "Keys", "DocumentLanguages")
        place = next((n for n, each in enumerate(parent) if local_name(each) in later), len(parent))
        parent.insert(place, field := add(parent, "Description"))
    field.attrib.clear()
    field.text = legal(item.now.description)


def _ensure(parent: Element, name: str, place: int | None = None) -> Element:
    found = child(parent, name)
    if found is None:
        found = add(parent, name)
        if place is not None:
            parent.insert(place, found)
    return found


def _set(element: Element, name: str, value: str | None) -> None:
    if value:
        element.set(name, legal(value))
    elif name in element.attrib:
        del element.attrib[name]
