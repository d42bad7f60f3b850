"""What the templates of this subject need for a node's page."""

from typing import Any, NamedTuple

from gateway.access.listing import Viewer, VisibleNode
from gateway.citing import formats, linked_data
from gateway.citing.acknowledgements import acknowledgement
from gateway.citing.citations import citation_of, route_of
from gateway.citing.linked_data import Signpost
from gateway.database import Transaction


class Citing(NamedTuple):
    text: str = ""  # without the link; nothing if the node cannot be cited
    link: str = ""
    downloads: tuple[tuple[str, str], ...] = ()  # labels and routes
    acknowledgement: str = ""
    is_hidden: bool = False  # then search engines are told nothing
    data: dict[str, Any] | None = None
    signposts: tuple[Signpost, ...] = ()

    @property
    def headers(self) -> dict[str, str]:
        return {"Link": linked_data.link_header(self.signposts)} if self.signposts else {}


def citing_of(tx: Transaction, viewer: Viewer, seen: VisibleNode) -> Citing:
    node, lineage = seen.node, seen.target.lineage
    if node.parent_id is None or any(each.withdrawn for each in lineage):
        return Citing()
    cited = citation_of(tx, viewer, seen)
    offered = {end: each for end, each in formats.FORMATS.items() if end != "txt"}
    for_people = Citing(
        formats.without_link(cited),
        cited.link,
        tuple((each.label, route_of(node, end)) for end, each in offered.items()),
        acknowledgement(tx, viewer, cited),
    )
    if any(each.hidden for each in lineage):
        return for_people._replace(is_hidden=True)
    return for_people._replace(
        data=linked_data.schema_org(tx.settings, cited, seen.level),
        signposts=tuple(linked_data.signposts(tx.settings, cited)),
    )
