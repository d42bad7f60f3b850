"""Where a record says that its resource is: `10320/loc`, and plain URL values."""

import ipaddress
import math
import random
from collections.abc import Callable, Mapping, Sequence

from lxml import etree

from handles.records import URL, Record, RecordError
from handles.urls import is_web_url

LOCATIONS = "10320/loc"
MAX_LOCATIONS = 100

Location = Mapping[str, str]  # the attributes of one <location>

_DEFAULT_METHODS = "locatt,address,country,score,weighted"
_RANDOM = random.SystemRandom()


def format_locations(locations: Sequence[Location]) -> str:
    root = etree.Element("locations")
    for location in locations:
        etree.SubElement(root, "location", dict(location))
    return etree.tostring(root, encoding="unicode")


def parse_locations(text: str) -> tuple[list[str], list[Location]]:
    """The methods of choice, and the locations."""
    parser = etree.XMLParser(resolve_entities=False, no_network=True, encoding="utf-8")
    try:
        root = etree.fromstring(text.strip().encode(), parser)
    except etree.XMLSyntaxError as error:
        raise RecordError(f"{LOCATIONS} is not well-formed XML: {error}") from None
    if root.getroottree().docinfo.internalDTD is not None or root.tag != "locations":
        raise RecordError(f"{LOCATIONS} must be one <locations> element, with no DOCTYPE")
    locations: list[Location] = [dict(each.items()) for each in root.iterchildren("location")]
    if len(locations) > MAX_LOCATIONS:
        raise RecordError(f"{LOCATIONS} has more than {MAX_LOCATIONS} locations")
    return [name.strip() for name in root.get("chooseby", _DEFAULT_METHODS).split(",")], locations


def urls_of(
    record: Record,
    locatt: str | None = None,
    address: str | None = None,
    chance: random.Random = _RANDOM,
) -> list[str]:
    """Every web address in the record, best first. `locatt` is `ATTRIBUTE:VALUE`."""
    ordered = []
    if text := record.text(LOCATIONS):
        methods, left = parse_locations(text)
        while left:
            best = _choose(left, methods, locatt, address, chance)
            ordered.append(best.get("href", ""))
            left.remove(best)
    urls = (url.strip() for url in [*ordered, *record.texts(URL)])
    return list(dict.fromkeys(filter(is_web_url, urls)))


def _choose(
    left: list[Location],
    methods: Sequence[str],
    locatt: str | None,
    address: str | None,
    chance: random.Random,
) -> Location:
    name, _, wanted = (locatt or "").partition(":")
    fits: dict[str, Callable[[Location], bool]] = {
        "locatt": lambda each: each.get(name) == wanted,
        "address": lambda each: _covers(each.get("addresses", ""), address),
        # We know nobody's country, so a location that is for one country comes later.
        "country": lambda each: "country" not in each,
    }
    for method in methods:
        if method == "weighted":
            break
        if method == "score":
            top = max(_number(each, "score", -math.inf) for each in left)
            left = [each for each in left if _number(each, "score", -math.inf) == top]
        elif method in fits:
            left = list(filter(fits[method], left)) or left
    weights = [min(max(_number(each, "weight", 1), 0), 1) for each in left]
    return chance.choices(left, weights)[0] if any(weights) else left[0]


def _number(location: Location, name: str, default: float) -> float:
    try:
        number = float(location.get(name, default))
    except ValueError:
        return default
    return number if math.isfinite(number) else default


def _covers(networks: str, address: str | None) -> bool:
    try:
        client = ipaddress.ip_address(address or "")
        return any(
            client in ipaddress.ip_network(each.strip(), strict=False)
            for each in networks.split(",")
        )
    except ValueError:
        return False
