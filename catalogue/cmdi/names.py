"""What the names and concept links of CMDI's elements mean."""

import re
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from catalogue import aspects
from catalogue.dublincore import ELEMENT_OF

NAME, LANGUAGE, LANGUAGE_CODE, LANGUAGE_NAME = "name", "language", "languageCode", "languageName"
ACCESS, PERSONAL = "accessRights", "personal"
PARTICIPANT = "participant"  # somebody who was recorded, and may not want to be named
AGENTS = ("creator", "contributor", PARTICIPANT, "publisher", aspects.OWNER)


class Scope(Enum):
    """What a component is about."""

    GENERAL = auto()  # the record's subject as a whole
    UNKNOWN = auto()
    ACCESS = auto()
    ASIDE = auto()  # something else, such as a source, a contact or the metadata itself


class Meaning(NamedTuple):
    key: str  # the name in lower case, without punctuation and a vocabulary's prefix
    field: str  # where its value is filed
    scope: Scope
    role: str = ""
    is_guess: bool = False  # the field comes from only a part of the name


def _table(rows: dict[str, str]) -> dict[str, str]:
    return {name: field for field, names in rows.items() for name in names.split()}


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_FIELDS = _table(
    {
        "title": "title resourcetitle",
        NAME: "name resourcename",
        "alternative": "alternative alternativetitle subtitle resourceshortname",
        "description": "description abstract summary",
        "identifier": "identifier doi pid",
        "rights": "rights",
        "license": "license licence licensename licencename licenseurl licenceurl rightsuri",
        "created": "date created creationdate creationyear datecreated creationstartdate origdate",
        "issued": "issued dateissued publicationdate publicationyear",
        "date": "year",
        "temporal": "temporal timecoverage temporalcoverage",
        "coverage": "coverage",
        "spatial": "spatial city place placename settlement municipality village town geolocation "
        "location geographiccoverage locationname",
        aspects.REGION: "region regionname province",
        aspects.COUNTRY: "country countryname countrycode",
        aspects.CONTINENT: "continent continentname",
        aspects.GENRE: "genre subgenre texttype textgenre",
        aspects.SUBJECT: "subject subjects keyword keywords tag tags topic domain classcode "
        "researchfield",
        aspects.PROJECT: "project projectname projecttitle projectinfo",
        "type": "type resourcetype resourceclass typeofresource",
        LANGUAGE: "language languages languageinfo languageterm langusage textlang iso639",
        LANGUAGE_CODE: "languageid languagecode iso6393code iso6391code languageiso6393code",
        LANGUAGE_NAME: "languagename languagedisplayname",
    }
)
# Words that say only whose field it is: `BundleDisplayTitle` is a title.
_QUALIFIERS = _words(
    """resource text corpus collection session bundle dataset recording display main content
    subject object"""
)
_WORKING = _words("document documentation working translation annotation metadata description")
_AGENTS = _table(
    {
        "creator": "creator author",
        "contributor": "contributor editor collector compiler depositor researcher annotator "
        "transcriber translator interviewer recorder respstmt",
        PARTICIPANT: "actor participant speaker signer singer informant consultant interviewee",
        "publisher": "publisher",
        aspects.OWNER: "owner rightsholder iprholder copyrightholder",
    }
)
_NOT_ROLES = _words("creator contributor actor respstmt")
_ASIDE = _words(
    """contact person people agent character affiliation organisation organization institution
    address birth residence personal background education family metadata source original related
    relation reference publications bibl citation documentation funding funds funder validation key
    file mediafile subresource anonyms link tool version usage annotation modality activity
    edition encoding revision notes series licensor partic europeana
    technical derivation output parameter"""
)
_ASIDE_NAMES = _words(
    """writtenresource lexiconresource lexiconcomponent publication webresource resources resource
    distributionrightsholder distributionrightsholderperson distributionrightsholderorganization"""
)
_ACCESS = _words("access licence license distribution availability rights right copyright")
_GENERAL = _words(
    """general info information common identification bibliographic basic core descriptive data
    title titles description descriptions desc stmt content catalogue collection corpus session
    bundle dataset resource media lexicon service lrt provided cho proxy mdgroup md group"""
)
_GENERAL_NAMES = _words("filedesc publicationstmt toolserviceinfo")
_SCOPES = dict.fromkeys(("title", "description"), Scope.GENERAL)
_SCOPES |= dict.fromkeys(("license", "rights"), Scope.ACCESS)
_PREFIX = re.compile(r"(?:dc|dcterms|edm|skos|foaf|sl|lat|imdi|cmdi|olac)[-_.]", re.IGNORECASE)
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+|[^\W\d_A-Za-z]+")

# By their numbers in CLARIN's concept registry, which are those of ISOcat before it. The choice
# follows the facets of CLARIN's Virtual Language Observatory.
_CONCEPTS = _table(
    {
        "title": "2545 4114 5125 5127 5206 6119 6850",
        NAME: "2544 4160",
        "description": "2520 6124",
        "created": "2510",
        "issued": "2538",
        "temporal": "2502 3664",
        aspects.CONTINENT: "2531 3791",
        aspects.COUNTRY: "2092 2532 3792",
        aspects.REGION: "2533",
        aspects.GENRE: "2470 3899",
        aspects.SUBJECT: "278 2503 2591 5316 5436 6147 6543",
        aspects.PROJECT: "2536 2537 5414",
        "type": "3786 3806 5424 6582",
        LANGUAGE: "5358",
        LANGUAGE_CODE: "2482",
        LANGUAGE_NAME: "2484",
        "license": "2457 3800 5362 6586",
        ACCESS: "2453 5302 5439 6846",
        "creator": "2512 4115 6130",
        "publisher": "6134",
        aspects.OWNER: "2956 6709",
        PARTICIPANT: "4146",
        # Addresses, a contact's name, and a participant's names, age, birth date and sex.
        PERSONAL: "2454 2461 2505 2521 2528 2550 2551 2556 2557 2560 2978",
    }
)
_NUMBERED = re.compile(r"(?:/11459/CCR_C-|isocat\.org/(?:datcat/DC-|rest/dc/))(\d+)")
_DUBLIN_CORE = re.compile(r"purl\.org/dc/(?:terms|elements/1\.1)/(\w+)")
_MODS = re.compile(r"loc\.gov/standards/mods/userguide/\w+\.html#(\w+)")


@lru_cache(4096)
def meaning(tag: str) -> Meaning:
    name = tag.rpartition("}")[2][-200:]
    if prefix := _PREFIX.match(name):
        name = name[prefix.end() :]
    words = [word.lower() for word in _WORD.findall(name)]
    key = "".join(words)
    singular = {*words, *(word.removesuffix("s") for word in words)}
    if "language" in singular and words[0] in _WORKING:
        return Meaning(key, aspects.WORKING_LANGUAGE, Scope.UNKNOWN)
    while words[1:] and words[0] in _QUALIFIERS:
        del words[0]
    guess = _FIELDS.get("".join(words), "")
    if field := _FIELDS.get(key) or (guess != NAME and guess):
        return Meaning(key, field, _SCOPES.get(field, Scope.UNKNOWN), "", key not in _FIELDS)
    if agent := _agent(key, singular):
        role = agent if agent not in _NOT_ROLES and _AGENTS[agent] in AGENTS[:3] else ""
        return Meaning(key, _AGENTS[agent], Scope.ASIDE, role)
    return Meaning(key, "", _scope(key, words, singular))


@lru_cache(4096)
def field_of_concept(link: str) -> str:
    if found := _NUMBERED.search(link):
        return _CONCEPTS.get(found[1], "")
    if found := _DUBLIN_CORE.search(link):
        if found[1] in (ACCESS, "date"):
            return found[1]
        return meaning(found[1]).field if found[1] in ELEMENT_OF else ""
    found = _MODS.search(link)
    return _FIELDS.get(found[1], "") if found else ""


def _agent(key: str, singular: set[str]) -> str:
    """`metadataCreator` made the record, and `Actor_Languages` is no actor."""
    if key in _ASIDE_NAMES or not singular.isdisjoint(("metadata", "md", "contact", "language")):
        return ""
    named = (agent for agent in _AGENTS if agent in singular or (len(agent) > 7 and agent in key))
    return next(named, "")


def _scope(key: str, words: list[str], singular: set[str]) -> Scope:
    if key in _GENERAL_NAMES:
        return Scope.GENERAL
    if key in _ASIDE_NAMES or not _ASIDE.isdisjoint(singular):
        return Scope.ASIDE
    if not _ACCESS.isdisjoint(singular):
        return Scope.ACCESS
    return Scope.GENERAL if _GENERAL.issuperset(words) else Scope.UNKNOWN
