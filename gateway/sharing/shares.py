"""What the Share box does: access at once for people and groups, an invitation for an address."""

from dataclasses import dataclass, field, replace
from datetime import date
from typing import Literal

from pydantic import Field

from gateway.accounts.managing import unknown_users
from gateway.accounts.store import accounts
from gateway.archive import Archive
from gateway.archive.actors import Actor
from gateway.base import inputs
from gateway.base.i18n import _
from gateway.base.inputs import Day, Input
from gateway.database import Transaction
from gateway.previews.effects import Effect, effects
from gateway.rights import groups
from gateway.rights.powers import with_current_powers
from gateway.rights.targets import target_of
from gateway.sharing import invitations, mails, places
from gateway.sharing.places import Place
from gateway.sharing.recipients import FieldError, Recipient, recipients_in
from idp_bridge.person import new_guest_identifier
from policies import Level
from policies.tree import level_of

MAX_NOTE = 500

Result = Literal["invited", "admitted", "unchanged"]


class Share(Input):
    to: str = Field(max_length=2000, description="A path to read, or G:Name for a group to join")
    who: str = Field(description="Names, addresses, userIDs and groups, as in the Share box")
    until: Day | None = None
    note: str = Field("", description="A message for the mail")


@dataclass(frozen=True)
class Outcome:
    """`unchanged` is for somebody who has been given this before, for at least as long."""

    recipient: Recipient
    result: Result
    invitation: int | None = None


@dataclass(frozen=True)
class Shared:
    """Only a preview has `effects`, and `invited_gain`: the resources that accepting opens."""

    saved: bool
    until: date | None
    outcomes: list[Outcome]
    warnings: list[str] = field(default_factory=list)
    effects: list[Effect] | None = None
    invited_gain: int | None = None


def carry_out(
    archive: Archive,
    actor: Actor,
    share: Share,
    *,
    dry_run: bool = False,
    only_addresses: bool = False,
) -> Shared:
    """For all of the recipients or none. A dry run saves nothing, and gives the preview."""
    with archive.read() as tx:  # names are looked up before taking the write lock
        places.managed_place(tx, actor, share.to)
        recipients = recipients_in(tx, actor, share.who, only_addresses=only_addresses)
    if dry_run:
        with archive.sandbox() as (before, after):
            return _preview(before, after, with_current_powers(after, actor), share, recipients)
    with archive.write() as tx:
        return _save(tx, with_current_powers(tx, actor), share, recipients)


def _save(tx: Transaction, actor: Actor, share: Share, recipients: list[Recipient]) -> Shared:
    place, note = _checked(tx, actor, share)
    outcomes = _admit(tx, actor, place, recipients, share.until)
    numbers = invitations.send(tx, actor, place, _addresses(recipients), share.until, note)
    for each in outcomes:
        if each.result == "admitted" and each.recipient.kind == "person":
            account = accounts.by_user_id(tx, each.recipient.who)
            if account and account.recipient:
                mails.announce(tx, actor, place, account.recipient, share.until, note)
    outcomes = [replace(each, invitation=numbers.get(each.recipient.who)) for each in outcomes]
    return Shared(True, share.until, outcomes, _warnings(tx, actor, place, recipients))


def _preview(
    before: Transaction, after: Transaction, actor: Actor, share: Share, recipients: list[Recipient]
) -> Shared:
    place, _note = _checked(after, actor, share)
    addresses = _addresses(recipients)
    mails.require_allowance(before, actor, addresses)
    # It stands for whoever accepts an invitation.
    stand_in = Recipient("person", f"{after.settings.id}:{new_guest_identifier()}")
    outcomes = _admit(after, actor, place, recipients + [stand_in] * bool(addresses), share.until)
    found = effects(before, after, actor)
    gain = sum(each.gains for each in found if each.who == stand_in.who) if addresses else None
    return Shared(
        False,
        share.until,
        outcomes[: len(recipients)],
        _warnings(after, actor, place, recipients),
        [each for each in found if each.who != stand_in.who],
        gain,
    )


def _checked(tx: Transaction, actor: Actor, share: Share) -> tuple[Place, str]:
    place = places.managed_place(tx, actor, share.to)
    places.require_shareable(tx, place)
    if share.until and share.until < tx.today:
        raise FieldError("until", _("%s is in the past") % share.until)
    return place, inputs.limited(share.note, MAX_NOTE, "note")


def _admit(
    tx: Transaction, actor: Actor, place: Place, recipients: list[Recipient], until: date | None
) -> list[Outcome]:
    named = {each: each.principal(tx.settings.id) for each in recipients if each.kind != "address"}
    gaining = set(places.admit(tx, actor, place, list(named.values()), until))

    def result(recipient: Recipient) -> Result:
        if recipient not in named:
            return "invited"
        return "admitted" if named[recipient] in gaining else "unchanged"

    return [Outcome(each, result(each)) for each in recipients]


def _addresses(recipients: list[Recipient]) -> list[str]:
    return [each.who for each in recipients if each.kind == "address"]


def _warnings(
    tx: Transaction, actor: Actor, place: Place, recipients: list[Recipient]
) -> list[str]:
    warnings = unknown_users(tx, [each.who for each in recipients if each.kind == "person"])
    for each in recipients:
        if each.kind == "group":
            warnings += groups.ensure_named(tx, actor, each.principal(tx.settings.id), place.node)
    if place.group is None:
        target = target_of(tx, place.node)
        if any(node.withdrawn for node in target.lineage):
            warnings.append(_("this is withdrawn, so sharing it lets nobody in"))
        elif level_of(target, tx.today)[0] is Level.CLOSED:
            warnings.append(_("this is closed or held, so sharing lets nobody in until it opens"))
    if not tx.settings.mail.host and _addresses(recipients):
        warnings.append(_("no mail server is set up, so invitations stay in the archive's outbox"))
    return warnings
