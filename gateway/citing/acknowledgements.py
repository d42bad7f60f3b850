"""An example of how to acknowledge a node in a publication."""

from catalogue import aspects
from gateway.access import listing
from gateway.access.listing import Viewer
from gateway.base.i18n import _
from gateway.citing import store
from gateway.citing.citations import SPEAKING, Citation, with_role
from gateway.database import Transaction
from gateway.tree.store import descriptions, nodes
from gateway.tree.store.descriptions import Relation

# Formats that only ever transcribe a recording.
_TRANSCRIPTS = (".eaf", ".trs", ".textgrid", ".cha", ".exb", ".srt", ".vtt")
_WITHOUT_WORDS = frozenset({"instrumental music", "instrumental_music", "soundscape"})


def acknowledgement(tx: Transaction, viewer: Viewer, cited: Citation) -> str:
    use = _(
        "This work uses “%(title)s” (%(where)s), held by %(archive)s and consulted on %(date)s."
    ) % {
        "title": cited.title,
        "where": cited.link,
        "archive": cited.archive,
        "date": cited.consulted,
    }
    if cited.owners:
        credit = _("I thank %(owners)s for making it available.") % {
            "owners": "; ".join(cited.owners)
        }
    else:
        credit = _("I thank the depositor for making it available.")
    if not _is_speech(tx, viewer, cited):
        return f"{use} {credit}"
    is_signed = any(with_role(record, ["signer"]) for record in cited.records[:2])
    thanks = _("I also thank the signers.") if is_signed else _("I also thank the speakers.")
    return f"{use} {credit} {thanks}"


def _is_speech(tx: Transaction, viewer: Viewer, cited: Citation) -> bool:
    """Whether it is a recording of people, a transcript of one, or a collection that has one."""
    node, near = cited.node, cited.records[:2]
    if node.is_resource and node.type not in (*store.RECORDINGS, "annotation"):
        return False
    if any(with_role(record, SPEAKING) for record in near):
        return True
    genres = {each.lower() for record in near for each in aspects.values(record, aspects.GENRE)}
    if genres and genres <= _WITHOUT_WORDS:
        return False
    if node.type in store.RECORDINGS or node.name.lower().endswith(_TRANSCRIPTS):
        return True
    if node.is_resource:
        ties = descriptions.ties_of(tx, [node.id])
        ids = [each for tie in ties if tie.relation == Relation.GOES_WITH for each in tie[:2]]
    else:
        ids = store.some_recordings_below(tx, node.path)
    others = listing.visible(tx, viewer, [list(nodes.by_ids(tx, ids).values())])
    return any(each.node.type in store.RECORDINGS for each in others)
