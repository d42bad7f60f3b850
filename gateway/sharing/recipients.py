"""From the entries in the Share box to the people, groups and addresses that they stand for."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from gateway.accounts.store import accounts
from gateway.archive.actors import Actor
from gateway.base.emails import parse_email
from gateway.base.errors import InputError
from gateway.base.i18n import _
from gateway.database import Transaction
from gateway.rights import groups
from gateway.rights.store import groups as stored_groups
from gateway.sharing import pasting
from gateway.sharing.known_people import KnownPeople
from gateway.sharing.pasting import Entry, Kind
from policies import NotationError
from policies.errors import shown
from policies.principals import Principal, parse_principal

MAX_RECIPIENTS = 500


class FieldError(InputError):
    """A form shows the `faults` beside this field."""

    def __init__(self, field: str, *faults: str) -> None:
        super().__init__(f"{field}: " + "\n  ".join(faults))
        self.field, self.faults = field, faults


@dataclass(frozen=True)
class Recipient:
    kind: Literal["address", "person", "group"]
    who: str  # an address, a userID, or G:Name
    name: str | None = None  # for an address, the words that were pasted with it
    affiliation: str | None = None

    def principal(self, home: str) -> Principal:
        return parse_principal(self.who if self.kind == "group" else f"U:{self.who}", home)


def recipients_in(
    tx: Transaction, actor: Actor, text: str, *, only_addresses: bool = False
) -> list[Recipient]:
    """An address stays an address: that an IdP asserts it for some account proves nothing."""
    if len(text) > pasting.MAX_CHARACTERS:
        raise FieldError("who", _("paste at most %d characters") % pasting.MAX_CHARACTERS)
    entries = pasting.entries_in(text)
    if not entries:
        raise FieldError("who", _("name at least one person or group"))
    if len(entries) > MAX_RECIPIENTS:
        raise FieldError("who", _("name at most %d at a time") % MAX_RECIPIENTS)
    known, has_lines = KnownPeople(tx, actor), entries[-1].line > 1
    found: dict[str, Recipient] = {}
    faults = []
    for entry in entries:
        try:
            recipient = _address(entry) if only_addresses else _recipient(tx, known, entry)
            found.setdefault(recipient.who.casefold(), recipient)
        except (InputError, NotationError) as error:
            place = _("line %d: ") % entry.line if has_lines else ""
            faults.append(f"{place}{error}")
    if faults:
        raise FieldError("who", *faults)
    return list(found.values())


def as_text(recipients: Sequence[Recipient]) -> str:
    """Reads back as the same recipients, whatever has become of anybody's name meanwhile."""
    return "\n".join(f"<{each.who}>" for each in recipients)


def _recipient(tx: Transaction, known: KnownPeople, entry: Entry) -> Recipient:
    match entry.kind:
        case Kind.ADDRESS:
            return _address(entry)
        case Kind.USER_ID:
            return _person(tx, entry.text)
        case Kind.GROUP:
            return _group(tx, entry.text)
    matches = known.named(entry.text)
    if len(matches) == 1:
        [only] = matches
        return _group(tx, only.name) if only.kind == "group" else _person(tx, only.who)
    others = ", ".join(each.text for each in matches or known.like(entry.text))
    if matches:
        fault = _("%(name)s could be several. Write the one you mean: %(others)s")
    elif others:
        fault = _("nobody you share with is called %(name)s. Did you mean %(others)s?")
    else:
        fault = _("nobody you share with is called %(name)s. Write their e-mail address instead")
    raise InputError(fault % {"name": shown(entry.text), "others": others})


def _address(entry: Entry) -> Recipient:
    try:
        address = parse_email(entry.text)
    except ValueError:
        address = ""
    if "." not in address.rpartition("@")[2]:
        raise InputError(_("%s is not an e-mail address like name@example.org") % shown(entry.text))
    return Recipient("address", address, entry.label[:200] or None)


def _person(tx: Transaction, text: str) -> Recipient:
    principal = parse_principal(f"U:{text}", tx.settings.id)
    if principal.kind != "user":
        raise InputError(_("%s is not a person. A network or domain needs a rule") % shown(text))
    account = accounts.by_user_id(tx, principal.name)
    if account is None or account.signed_in_at is None:
        return Recipient("person", principal.name)
    return Recipient("person", principal.name, account.name, account.first("affiliation"))


def _group(tx: Transaction, name: str) -> Recipient:
    key = groups.named(tx, name).key
    if key in groups.BUILT_IN:
        raise InputError(_("%s stands for very many people: set a level instead") % shown(name))
    group = stored_groups.by_keys(tx, [key]).get(key)
    if group is None:
        raise InputError(_("there is no group %s") % shown(name))
    return Recipient("group", f"G:{group.name}", group.name)
