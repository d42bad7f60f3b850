"""Whether managers see their readers' names, and since when each reader has known that.

The notice is a paragraph of the access agreement. That reaches readers at every door, and each
acceptance records who was told, when, and in which words.
"""

from dataclasses import dataclass

from pydantic import Field

from gateway.archive.actors import Actor, record
from gateway.base import inputs
from gateway.base.errors import ConflictError, InputError
from gateway.base.i18n import _
from gateway.base.inputs import Input
from gateway.database import Transaction, state
from gateway.rights import agreements
from gateway.rights.agreements import NewAgreement
from policies.decision import ACCESS_AGREEMENT

NOTICE = (
    "The managers of a collection can see which of its resources I open and on which days, with my "
    "name, userID and institution, and the purpose that I gave when I asked for access."
)
MAX_NOTICE = 2000

_STATE = "reports.naming"


class Switch(Input):
    on: bool
    notice: str | None = Field(None, description="What readers are told, in your own words")


@dataclass(frozen=True)
class Naming:
    """`notice` has been in the access agreement since its version `since_version`."""

    on: bool
    notice: str | None = None
    since_version: int | None = None


def current(tx: Transaction) -> Naming:
    """It is off as soon as a version of the agreement lacks the notice."""
    if (stored := state.get(tx, _STATE)) is None:
        return Naming(on=False)
    notice, since = stored
    versions = range(since, agreements.find(tx, ACCESS_AGREEMENT).version + 1)
    texts = (agreements.find(tx, ACCESS_AGREEMENT, each).text for each in versions)
    is_told = all(" ".join(notice.split()) in " ".join(text.split()) for text in texts)
    return Naming(True, notice, since) if is_told else Naming(on=False)


def switch(tx: Transaction, actor: Actor, wanted: Switch) -> Naming:
    """Turning it on makes everybody accept the access agreement again."""
    actor.require_administrator()
    now, agreement = current(tx), agreements.find(tx, ACCESS_AGREEMENT)
    notice = inputs.limited(wanted.notice or "", MAX_NOTICE, "notice")
    if notice and not wanted.on:
        raise InputError("notice: " + _("this goes only with turning names on"))
    if wanted.on == now.on:
        if notice not in ("", now.notice):
            raise ConflictError(_("names are on with another notice: turn them off first"))
        return now
    if wanted.on:
        notice = notice or NOTICE
        text = f"{agreement.text}\n\n{notice}"
        published = agreements.publish(tx, actor, NewAgreement(name=agreement.name, text=text))
        state.store(tx, _STATE, [notice, published.version])
    else:
        text = agreement.text.replace(f"\n\n{now.notice}", "")
        agreements.publish(
            tx, actor, NewAgreement(name=agreement.name, text=text, accept_again=False)
        )
        state.discard(tx, _STATE)
    record(tx, actor, "reader-names-on" if wanted.on else "reader-names-off")
    return current(tx)
