"""The basket's page: what is ready to download, and the fewest steps to get the rest."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from urllib.parse import urlencode

from gateway.accounts.store.baskets import Item
from gateway.base import routes
from gateway.basket.gathering import Basket, Gathered
from gateway.oauth.contents import Resource
from policies import Reason
from policies.paths import name_of

PAGE, RETURN = "/me/basket", "/me/basket/return"
MAX_PATHS_LENGTH = 3000  # of the link to the conditions, which must survive a sign-in

_CAN_ASK = (Reason.NO_GRANT, Reason.ASK_ORIGIN)


@dataclass(frozen=True)
class Line:
    id: int
    label: str
    url: str | None
    ready: int
    size: int
    refused: Counter[str]  # by reason
    request: str | None


@dataclass(frozen=True)
class ArchiveSection:
    """The items from one archive. `agree` links to all the agreements still to accept there."""

    name: str
    lines: list[Line]
    agree: str | None


def sections(basket: Basket, gathered: Gathered) -> list[ArchiveSection]:
    found: dict[tuple[str, str], list[Resource]] = defaultdict(list)
    for resource in gathered.resources:
        found[resource.archive, resource.item].append(resource)
    settings, result = basket.archive.settings, []
    for archive_id, items in basket.items.items():
        partner, is_ours = basket.partners.get(archive_id), archive_id == settings.id
        base = partner.url if partner else settings.link("") if is_ours else None
        back = PAGE if is_ours else f"{RETURN}?partner={settings.id}"
        paths = _representatives(
            [each for each in gathered.resources if each.archive == archive_id]
        )
        agree = f"{base}/agreements/?{urlencode({'path': paths, 'next': back}, doseq=True)}"
        result.append(
            ArchiveSection(
                partner.name if partner else settings.name if is_ours else archive_id,
                [_line(item, found[archive_id, item.reference], base) for item in items],
                agree if paths else None,
            )
        )
    return result


def _line(item: Item, resources: list[Resource], base: str | None) -> Line:
    ready = [each for each in resources if each.allowed]
    own = next((each.title for each in resources if each.path == item.path), None)
    return Line(
        item.id,
        own or item.title or name_of(item.path) or "/",
        base and base + routes.page_of(item.path),
        len(ready),
        sum(each.size or 0 for each in ready),
        Counter(each.reason for each in resources if not each.allowed),
        next((each.next for each in resources if each.reason in _CAN_ASK), None),
    )


def _representatives(resources: list[Resource]) -> list[str]:
    """A few paths that together need every outstanding agreement, to keep the link short."""
    paths: list[str] = []
    covered: set[str] = set()
    for each in resources:
        is_new = each.reason == Reason.AGREEMENT and not covered.issuperset(each.conditions)
        if is_new and each.path and len(urlencode({"path": paths}, True)) < MAX_PATHS_LENGTH:
            paths.append(each.path)
            covered.update(each.conditions)
    return paths
