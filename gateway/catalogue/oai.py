"""The archive as an OAI-PMH repository: an item for each node, a set for each collection."""

from collections.abc import Iterator, Sequence
from urllib.parse import quote, unquote, urlsplit

from catalogue.oai import provider
from catalogue.oai.repository import Format, Identity, Item, OlacArchive, Selection, Set
from gateway.archive import Archive
from gateway.base.inputs import row_number
from gateway.catalogue import index
from gateway.catalogue.publishing import FORMATS, Publisher
from gateway.catalogue.store import listings
from gateway.catalogue.store.listings import Listing, ListingFilter, Publication
from gateway.database import Transaction, state
from gateway.rights.targets import target_of
from gateway.tree import editing as tree
from gateway.tree.store import nodes
from gateway.tree.store.nodes import NodeRow
from policies.paths import ROOT, parent_of

ROUTE = "/oai"

_ACCESS = "The catalogue is public. Each item's page says who may open it, and how to ask."


def answer(archive: Archive, arguments: Sequence[tuple[str, str]]) -> bytes:
    index.catch_up_briefly(archive)
    with archive.read() as tx:
        if listings.newest(tx) <= (state.get(tx, index.ANNOUNCED) or 0):
            return provider.answer(arguments, _Repository(tx), tx.now)
    with archive.write() as tx:
        # This covers nodes that are being indexed now. At worst, a needless deletion is reported.
        state.store(tx, index.ANNOUNCED, nodes.last_id(tx))
    with archive.read() as tx:
        return provider.answer(arguments, _Repository(tx), tx.now)


def set_spec(path: str) -> str:
    """The path with colons for slashes, and ~ where a URL would have %."""
    return quote(path[1:]).replace("~", "%7E").replace("%", "~").replace("/", ":")


class _Repository:
    def __init__(self, tx: Transaction) -> None:
        self._tx = tx
        self._publisher = Publisher(tx, harvested=True)

    def base_url(self) -> str:
        return self._tx.settings.link(ROUTE)

    def identity(self) -> Identity:
        settings = self._tx.settings
        email = settings.contact or f"postmaster@{urlsplit(settings.url).hostname}"
        # OLAC's registry asks for the sample, so it should be an item that is there.
        first = next(listings.matching(self._tx, ListingFilter(), 0), [])
        sample = min(self._publisher.published(self._rows(first)), default=2)
        return Identity(
            settings.name,
            self.base_url(),
            email
            if "." in email.rpartition("@")[2]
            else f"{email}.invalid",  # the schema needs a dot
            tree.find(self._tx, ROOT).created_at,
            self._publisher.identifier(sample),
            self._olac_archive(),
        )

    def _olac_archive(self) -> OlacArchive:
        settings, said = self._tx.settings, self._tx.settings.oai
        return OlacArchive(
            said.archive_type,
            self._tx.today,
            settings.link("/"),
            said.curator or settings.name,
            said.institution or settings.name,
            said.institution_url or "",
            said.short_location or "Not stated",
            said.synopsis or settings.name,
            said.access or _ACCESS,
            said.submission_policy,
        )

    def formats(self, identifier: str | None) -> Sequence[Format]:
        if identifier is None:
            return list(FORMATS.values())
        found = self._listing(identifier)
        if not found or not list(self._items(found, None)):
            return []
        node = nodes.by_id(self._tx, found[0].node_id)
        # In IMDI, a session's files are described inside the session's own record.
        lacks_imdi = node.is_resource and listings.is_in_a_session(self._tx, node)
        return [each for each in FORMATS.values() if each.prefix != "imdi" or not lacks_imdi]

    def sets(self, after: int) -> Iterator[Set]:
        for batch in listings.matching(self._tx, ListingFilter(collections_only=True), after):
            for node, _level in self._publisher.published(self._rows(batch)).values():
                yield Set(node.id, set_spec(node.path), node.label)

    def item(self, identifier: str, prefix: str) -> Item:
        return next(self._items(self._listing(identifier), prefix))

    def items(self, selection: Selection, after: int, with_metadata: bool) -> Iterator[Item]:
        path = ROOT
        if selection.set_spec:
            path += unquote(selection.set_spec.replace(":", "/").replace("~", "%"))
            top = nodes.by_path(self._tx, path) if path.isprintable() else None
            # The answer must be the same for a hidden collection as for one that does not exist.
            if top is None or top.is_resource or not self._is_in_sight(top):
                return
        wanted = ListingFilter(path, *selection[2:], outside_sessions=selection.prefix == "imdi")
        for batch in listings.matching(self._tx, wanted, after):
            yield from self._items(batch, selection.prefix if with_metadata else None)

    def _is_in_sight(self, node: NodeRow) -> bool:
        return not any(above.hidden for above in target_of(self._tx, node).lineage)

    def _listing(self, identifier: str) -> list[Listing]:
        number = row_number(identifier.removeprefix(self._publisher.stem))
        found = listings.of_nodes(self._tx, [number] if number else []).values()
        return [each for each in found if self._publisher.identifier(each.node_id) == identifier]

    def _rows(self, batch: Sequence[Listing]) -> list[NodeRow]:
        ids = [each.node_id for each in batch if each.state == Publication.PUBLISHED]
        return sorted(nodes.by_ids(self._tx, ids).values())

    def _items(self, batch: Sequence[Listing], prefix: str | None) -> Iterator[Item]:
        publisher = self._publisher
        shown = publisher.published(self._rows(batch))
        records = publisher.records(shown.values()) if prefix else {}
        for listing in batch:
            node_id, changed = listing.node_id, listing.changed_at
            item = Item(node_id, publisher.identifier(node_id), changed)
            if listing.state == Publication.DELETED:
                yield item._replace(deleted=True)
            elif node_id in shown:
                node = shown[node_id].node
                spec = set_spec(parent_of(node.path) if node.is_resource else node.path)
                item = item._replace(sets=[spec] if spec else [])
                if prefix:
                    metadata = publisher.write(node, records[node_id], prefix, changed.date())
                    item = item._replace(metadata=metadata)
                yield item
