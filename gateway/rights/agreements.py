"""Publishing agreements and their versions, and accepting them."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from importlib.resources import files

from pydantic import Field

from gateway.archive.actors import OPERATOR, Actor, record
from gateway.base import inputs
from gateway.base.errors import ConflictError, ForbiddenError, InputError, NotFoundError
from gateway.base.i18n import _
from gateway.base.inputs import Input, TreePath
from gateway.database import Transaction
from gateway.rights.store import agreements
from gateway.rights.store.agreements import Agreement
from gateway.tree import editing as tree
from gateway.tree.store import nodes
from policies.decision import ACCESS_AGREEMENT, CORE_CONDUCT
from policies.names import parse_caseless_name
from policies.paths import ROOT, is_within

USAGE_DECLARATION = "usage"
MAX_TEXT = 100_000
MAX_TITLE = 200


class NewAgreement(Input):
    name: str = Field(max_length=100)
    title: str | None = None
    text: str
    path: TreePath = Field(ROOT, description="The node that a new text belongs to")
    conduct: bool = Field(False, description="Also make it the code of conduct at `path`")
    accept_again: bool = Field(True, description="Whether earlier acceptances lapse")


@dataclass(frozen=True)
class AgreementVersion:
    """One version of an agreement. `path` is the node whose managers may change it."""

    name: str
    version: int
    title: str
    text: str
    sha256: str
    created_at: datetime
    path: str


def add_defaults(tx: Transaction) -> None:
    for name in (ACCESS_AGREEMENT, CORE_CONDUCT, USAGE_DECLARATION):
        content = (files("gateway.rights") / "default_agreements" / f"{name}.txt").read_text(
            "utf-8"
        )
        title, _newline, text = content.partition("\n")
        publish(tx, OPERATOR, NewAgreement(name=name, title=title, text=text))


def publish(tx: Transaction, actor: Actor, new: NewAgreement) -> AgreementVersion:
    """Add an agreement, or a new version of one. Publishing the same text again changes nothing."""
    name = parse_caseless_name(new.name, "text")
    old = agreements.current(tx, name)
    if old and not actor.manages(nodes.by_id(tx, old.node_id).path):
        raise ForbiddenError(
            _("the agreement %(name)s belongs to a collection that is not yours", name=repr(name))
        )
    node = nodes.by_id(tx, old.node_id) if old else tree.managed_node(tx, actor, new.path)
    text = inputs.limited(new.text, MAX_TEXT, "text")
    title = inputs.limited(" ".join((new.title or "").split()), MAX_TITLE, "title")
    title = title or (old.title if old else name)
    if not text:
        raise InputError("text: " + _("this is empty"))
    if old is None or (old.title, old.text) != (title, text):
        version = old.version + 1 if old else 1
        oldest = old.oldest_valid_version if old and not new.accept_again else version
        digest = hashlib.sha256(text.encode()).hexdigest()
        stored = Agreement(name, version, title, text, digest, tx.now, node.id, oldest)
        agreements.add_version(tx, stored)
        details = {"version": version, "sha256": digest, "accept_again": oldest == version}
        record(tx, actor, "text-published", node.path, name=name, **details)
    if new.conduct:
        set_conduct(tx, actor, new.path, name)
    return find(tx, name)


def exists(tx: Transaction, name: str) -> bool:
    return agreements.current(tx, parse_caseless_name(name, "text")) is not None


def find(tx: Transaction, name: str, version: int | None = None) -> AgreementVersion:
    name = parse_caseless_name(name, "text")
    found = agreements.version(tx, name, version) if version else agreements.current(tx, name)
    if found is None:
        raise NotFoundError(
            f"there is no agreement {name!r}" + f", version {version}" * bool(version)
        )
    return _described(tx, found)


def visible_to(tx: Transaction, actor: Actor) -> list[AgreementVersion]:
    """The agreements that a manager may edit, or may use because they belong to a node above."""
    texts = [_described(tx, each) for each in agreements.all_current(tx)]
    return [
        text
        for text in texts
        if actor.manages(text.path)
        or any(is_within(top, text.path) for top in (ROOT, *actor.subtrees))
    ]


def readable(
    tx: Transaction, actor: Actor, name: str, version: int | None = None
) -> AgreementVersion:
    """An agreement that the actor accepted or may use. Others could reveal a hidden collection."""
    accepted = agreements.acceptances_of(tx, actor.account.id) if actor.account else []
    known = {each.name for each in visible_to(tx, actor)} | {a.agreement.name for a in accepted}
    if name.casefold() not in map(str.casefold, known):
        raise NotFoundError(_("there is no agreement %(name)s", name=repr(name.casefold())))
    return find(tx, name, version)


def usable_at(tx: Transaction, name: str, path: str) -> str:
    """Refuse an agreement from another subtree, whose managers could rewrite our conditions."""
    text = find(tx, name)
    if not is_within(path, text.path):
        raise InputError(
            _(
                "the agreement %(name)s belongs to another collection than %(path)s",
                name=repr(text.name),
                path=path,
            )
        )
    return text.name


def set_conduct(tx: Transaction, actor: Actor, path: str, name: str | None) -> None:
    node = tree.managed_node(tx, actor, path)
    conduct = usable_at(tx, name, node.path) if name else None
    if conduct != node.conduct:
        nodes.update(tx, node, conduct=conduct)
        record(tx, actor, "conduct-set", node.path, name=conduct)


def stamp(texts: Iterable[AgreementVersion]) -> str:
    """Identifies the exact texts that were shown, as NAME:SHA256.

    The checksum is required so that nobody can accept an agreement, and then read it, just by
    guessing its name.
    """
    return " ".join(f"{text.name}:{text.sha256}" for text in texts)


def accept(tx: Transaction, actor: Actor, shown: str) -> None:
    """Accept the versions in a `stamp`, unless one has been replaced since it was shown."""
    account = actor.require_account()
    for current in as_shown(tx, shown):
        agreements.accept(tx, account.id, current, account.name)
        details = {"name": current.name, "version": current.version, "sha256": current.sha256}
        record(tx, actor, "text-accepted", **details)


def as_shown(tx: Transaction, shown: str) -> list[Agreement]:
    """The versions in a `stamp`. It is an error if one is no longer the latest."""
    if not 1 <= len(shown.split()) <= 100:
        raise InputError("texts: " + _("name 1 to 100 texts, each as NAME:SHA256"))
    found = []
    for word in shown.split():
        name, _colon, digest = word.partition(":")
        current = agreements.current(tx, parse_caseless_name(name, "text"))
        if current is None or digest != current.sha256:
            raise ConflictError(
                _("An agreement changed while you were reading. Please read it again.")
            )
        found.append(current)
    return found


def _described(tx: Transaction, agreement: Agreement) -> AgreementVersion:
    return AgreementVersion(*agreement[:6], path=nodes.by_id(tx, agreement.node_id).path)
