"""CMDI in any profile: the envelope gives the tree, and usual element names the description."""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import takewhile
from operator import is_not

from catalogue.dublincore import ELEMENT_OF, record_from
from catalogue.record import Kind, Link, Record, Term, distinct
from catalogue.statements import IndirectStatement, found_in, with_statements
from catalogue.vocabulary import (
    distinct_languages,
    file_name,
    is_handle,
    language,
    resource_type,
    stated,
)
from catalogue.xmlinput import Element, attribute, child, children, local_name, text

_FIELDS = {
    name: field
    for field, names in {
        "title": "title resourcetitle",
        "name": "name resourcename",
        "description": "description",
        "accessRights": "availability accessrights distributiontype",
        "rights": "rights",
        "license": "licensename licenseurl license licence",
        "created": "date creationdate creationyear",
        "spatial": "continent country countryname region city",
        "subject": "genre subgenre subject keyword",
        "publisher": "publisher",
        "type": "type",
    }.items()
    for name in names.split()
}
_LANGUAGE_COMPONENTS = ("language", "content_language", "subject_language", "document_language")
# These components may refer to a file, but they describe a person or a source.
_PEOPLE = frozenset({"actor", "actors", "contact", "creator", "creators", "person", "source"})
# These components describe something other than the record itself.
_OTHER_SUBJECTS = _PEOPLE | frozenset(
    """project organisation references keys validation mediafile writtenresource lexiconresource
    anonyms corpuslink infolink modality""".split()  # noqa: SIM905
)


def read(cmd: Element) -> Iterator[Record]:
    profile = next(children(child(cmd, "Components")), None)
    proxies = list(children(child(cmd, "Resources", "ResourceProxyList"), "ResourceProxy"))
    files, documents, pages = (
        [proxy for proxy in proxies if text(proxy, "ResourceType").lower() == kind]
        for kind in ("resource", "metadata", "landingpage")
    )
    about = _components_about(files + documents, profile)
    said = _statements(child(cmd, "Components"), {proxy: about[proxy] for proxy in files})
    parts = tuple(with_statements(_resource(proxy, about[proxy]), said[proxy]) for proxy in files)
    is_dublin_core = profile is not None and "dcmi" in local_name(profile).lower()
    record = _from_terms(profile) if is_dublin_core else _described([profile])
    own_link = text(cmd, "Header", "MdSelfLink")
    wholes = (text(whole) for whole in cmd.iterfind(".//{*}IsPartOfList/{*}IsPartOf"))
    record = record._replace(
        handle=record.handle or (own_link if is_handle(own_link) else ""),
        aliases=distinct([own_link, *record.aliases]),
        page=next((text(page, "ResourceRef") for page in pages), record.page),
        part_of=distinct([*record.part_of, *wholes]),
        line=cmd.sourceline,
    )
    if record.links and [part.links for part in parts] == [record.links] and not documents:
        # The record is about its one file, not about a bundle that holds it.
        record = record._replace(closed=parts[0].closed)
        yield with_statements(record, [*said[None], *parts[0].statements])
        return
    bundle = record._replace(
        kind=Kind.COLLECTION,
        type="",
        media_type="",
        links=(),
        parts=parts,
        children=tuple(_link(proxy, about[proxy]) for proxy in documents),
    )
    yield with_statements(bundle, said[None])


def _statements(
    components: Element | None, about: dict[Element, list[Element]]
) -> dict[Element | None, list[str | IndirectStatement]]:
    """By the proxy of the file that each is about. Under None are those that hold for all files."""
    described: dict[Element, list[Element]] = defaultdict(list)
    by_id: dict[str, list[Element]] = defaultdict(list)
    for proxy, describing in about.items():
        by_id[attribute(proxy, "id")].append(proxy)
        for component in describing:
            described[component].append(proxy)
    said: dict[Element | None, list[str | IndirectStatement]] = defaultdict(list)
    for profile in children(components):
        for element, statement in found_in(profile):
            path = list(takewhile(partial(is_not, profile), (element, *element.iterancestors())))
            for subject, label in _subjects(path, described, by_id):
                said[subject].append(IndirectStatement(label, statement) if label else statement)
    return said


def _subjects(
    path: list[Element], described: dict[Element, list[Element]], by_id: dict[str, list[Element]]
) -> Iterator[tuple[Element | None, str]]:
    """The files that a statement bears on, each with a label if it was said of something else.

    `path` leads from the statement's element up to the profile.
    """
    label = ""
    for component in path:
        name, references = local_name(component), attribute(component, "ref").split()
        if component in described:
            yield from ((proxy, label) for proxy in described[component])
            if all(reference in by_id for reference in references):
                return
        elif name.lower() == "anonyms":
            return  # about a list of names that is not among the files
        elif references and all(reference in by_id for reference in references):
            yield from ((proxy, label or name) for each in references for proxy in by_id[each])
            return
        if references or (name.lower() in _OTHER_SUBJECTS and name.lower() != "keys"):
            label = label or name
    yield None, label


def _components_about(
    proxies: list[Element], profile: Element | None
) -> dict[Element, list[Element]]:
    referring: dict[str, list[Element]] = defaultdict(list)
    for component in () if profile is None else profile.iterdescendants("{*}*"):
        references = attribute(component, "ref").split()
        if references and _PEOPLE.isdisjoint(
            local_name(each).lower() for each in (component, *component.iterancestors())
        ):
            for reference in references:
                referring[reference].append(component)
    by_id: dict[str, list[Element]] = defaultdict(list)
    for proxy in proxies:
        by_id[attribute(proxy, "id")].append(proxy)
    about = {}
    for name, sharing in by_id.items():
        components = referring[name]
        for position, proxy in enumerate(sharing):
            # Some files give every proxy the same id; then only the order pairs them.
            paired = len(sharing) > 1 and len(sharing) == len(components)
            about[proxy] = [components[position]] if paired else components
    return about


def _resource(proxy: Element, components: list[Element]) -> Record:
    link = _link(proxy, [])
    media_type = attribute(child(proxy, "ResourceType"), "mimetype")
    found = _described(components)
    names = [local_name(component).lower() for component in components]
    captions = [text(c) for c in components if not len(c)]
    return found._replace(
        kind=Kind.RESOURCE,
        name=file_name("".join(link.targets[:1])),
        title=found.title or "".join(captions[:1]),
        handle=link.handle,
        closed="anonyms" in names,
        type=resource_type(["lexicon" if "lexiconresource" in names else ""], media_type)
        or found.type,
        media_type=media_type,
        links=link.targets,
        line=proxy.sourceline,
    )


def _link(proxy: Element, components: list[Element]) -> Link:
    reference = child(proxy, "ResourceRef")
    target = text(reference)
    handle = target if is_handle(target) else ""
    names = (
        text(component, "Name") or attribute(child(component, "CorpusLinkContent"), "Name")
        for component in components
    )
    targets = distinct([attribute(reference, "localURI"), "" if handle else target])
    return Link(targets, handle, next(filter(None, names), ""), proxy.sourceline)


def _from_terms(profile: Element | None) -> Record:
    terms = []
    for field in children(profile):
        scheme, code = "", ""
        for name, value in field.items():
            if name == "dcterms-type":
                scheme = scheme or f"dcterms:{value}"
            elif name.startswith("olac-"):
                scheme, code = name.replace("-", ":", 1), value
        if local_name(field) in ELEMENT_OF and not attribute(field, "ref"):
            lang = attribute(field, "lang")
            terms.append(Term(local_name(field), text(field), lang, scheme, code))
    return record_from(terms)


def _described(components: Iterable[Element | None]) -> Record:
    """Where a name occurs more than once, the outermost comes first."""
    fields: dict[str, list[Term]] = defaultdict(list)
    languages = []
    waiting = deque(component for component in components if component is not None)
    while waiting:
        element = waiting.popleft()
        name = local_name(element).lower()
        if name in _LANGUAGE_COMPONENTS or name == "iso-639-3-code":
            code = text(element, "Id") or text(element, "ISO639") or text(element, "LanguageID")
            label = text(element, "Name") or text(element, "LanguageName")
            languages.append(language(code if len(element) else text(element), label))
        elif len(element):
            waiting.extend(filter(_is_about_its_parent, children(element)))
        elif name in _FIELDS and (value := stated(text(element))):
            fields[_FIELDS[name]].append(Term(_FIELDS[name], value, attribute(element, "lang")))
    short_name = next((term.value for term in fields.pop("name", [])), "")
    types = [term.value for term in fields.pop("type", [])]
    record = record_from(term for terms in fields.values() for term in terms)
    return record._replace(
        name=short_name,
        title=record.title or short_name,
        languages=distinct_languages(languages),
        type=resource_type(types),
    )


def _is_about_its_parent(element: Element) -> bool:
    return local_name(element).lower() not in _OTHER_SUBJECTS and not attribute(element, "ref")
