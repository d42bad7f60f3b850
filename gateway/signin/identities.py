"""From the identifiers in an assertion to one account, or to a conflict."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from gateway.accounts.store import accounts, linked
from gateway.accounts.store.accounts import Identifier
from gateway.archive.actors import SYSTEM, Account, record
from gateway.base import i18n
from gateway.database import Transaction
from gateway.signin.store import signins
from idp_bridge.sp.identity import IdentifierKind, Identity
from policies.principals import user_key

ACADEMIC_STATUSES = frozenset({"faculty", "staff", "student", "employee", "member"})
ATTRIBUTES = (
    "first_name",
    "last_name",
    "display_name",
    "affiliation",
    "hosting_institute",
    "email",
    "status",
    "classes",
)

# By userID, preferred one first: the attributes it came in, space-separated.
Asserted = Mapping[str, str]


class ConflictKind(StrEnum):
    TWO_ACCOUNTS = "two-accounts"
    REASSIGNED = "reassigned"  # a known eppn, with a different persistent identifier
    OTHER_ATTRIBUTE = "other-attribute"  # such as a known subject-id that comes as an eppn
    AMBIGUOUS = "ambiguous"  # the only identifier sent is one that two people have had


@dataclass(frozen=True)
class Match:
    asserted: Asserted  # without those that an administrator has found to be somebody else's
    known: list[Identifier]
    doubt: ConflictKind | None

    @property
    def account_ids(self) -> list[int]:
        return sorted({each.account_id for each in self.known})

    @property
    def unknown(self) -> Asserted:
        keys = {user_key(each.user_id) for each in self.known}
        return {name: kind for name, kind in self.asserted.items() if user_key(name) not in keys}

    def sent_as(self, known: Identifier) -> str:
        key = user_key(known.user_id)
        return next(kinds for name, kinds in self.asserted.items() if user_key(name) == key)

    def came_in_other_attribute(self, known: Identifier) -> bool:
        """The same value in a different attribute may belong to a different person."""
        return _differ(known.kind, self.sent_as(known))

    def is_reliable(self, known: Identifier) -> bool:
        """Whether it is a persistent identifier that has come in its usual attribute."""
        return is_persistent(known.kind) and not self.came_in_other_attribute(known)


def asserted_in(identity: Identity) -> Asserted:
    spellings: dict[str, str] = {}
    kinds: dict[str, str] = {}
    for each in identity.identifiers:
        name = spellings.setdefault(user_key(each.user_id), each.user_id)
        kinds[name] = _joined(kinds.get(name), each.kind)
    return kinds


def is_persistent(kinds: str | None) -> bool:
    """A value that is also the eppn can be reassigned with it, so it is not persistent."""
    return bool(kinds) and IdentifierKind.EPPN not in _split(kinds)


def main_kind(kinds: str) -> str:
    return kinds.split()[0] if is_persistent(kinds) else IdentifierKind.EPPN.value


def match(tx: Transaction, asserted: Asserted) -> Match:
    known = accounts.find_identifiers(tx, asserted)
    sent = {user_key(name): kinds for name, kinds in asserted.items()}
    disowned = [
        (key, linked.present_account_id(tx, account_id))
        for key, account_id, kinds in signins.disowned(tx, list(sent))
        if not _differ(kinds, sent[key])
    ]
    contested = {key for key, _ in disowned}
    sure_of = {each.account_id for each in known if user_key(each.user_id) not in contested}
    ignored = {key for key, account_id in disowned if account_id in sure_of}
    ignored -= {user_key(each.user_id) for each in known if each.account_id in sure_of}
    asserted = {name: kind for name, kind in asserted.items() if user_key(name) not in ignored}
    found = Match(asserted, [each for each in known if user_key(each.user_id) not in ignored], None)
    if len(found.account_ids) > 1:
        return Match(asserted, found.known, ConflictKind.TWO_ACCOUNTS)
    brings_another = any(map(is_persistent, found.unknown.values()))
    if found.known and not sure_of:
        return Match(
            asserted,
            found.known,
            ConflictKind.REASSIGNED if brings_another else ConflictKind.AMBIGUOUS,
        )
    if any(map(found.came_in_other_attribute, found.known)) and not any(
        map(found.is_reliable, found.known)
    ):
        return Match(asserted, found.known, ConflictKind.OTHER_ATTRIBUTE)
    if brings_another and _lacks_the_known_ones(tx, found):
        return Match(asserted, found.known, ConflictKind.REASSIGNED)
    return found


def admit(tx: Transaction, found: Match, identity: Identity, idp: str, academic: bool) -> Account:
    """For a match with no conflict. The attributes replace those of the last sign-in."""
    account_id = found.account_ids[0] if found.known else create(tx, found.asserted)
    add_aliases(tx, account_id, found.asserted)
    accounts.update(
        tx,
        account_id,
        signed_in_at=tx.now,
        language=i18n.current.get().tag,
        idp=idp,
        scopes=list(identity.scopes),
        attributes={
            name: list(values) for name in ATTRIBUTES if (values := getattr(identity, name))
        }
        | {name: list(values) for name, values in identity.extra if values},
        academic=academic and not ACADEMIC_STATUSES.isdisjoint(identity.status),
    )
    account = accounts.by_id(tx, account_id)
    _update_linked(tx, account, found)
    return account


def create(tx: Transaction, asserted: Asserted) -> int:
    user_id, kind = next(iter(asserted.items()))
    return accounts.create(tx, user_id, kind).id


def add_aliases(tx: Transaction, account_id: int, asserted: Asserted) -> None:
    held = {user_key(each.user_id): each for each in accounts.identifiers_of(tx, [account_id])}
    for name, kind in asserted.items():
        before = held.get(user_key(name))
        if before is None:
            accounts.set_identifier(tx, Identifier(name, account_id, kind))
            owner = accounts.by_id(tx, account_id).user_id
            record(tx, SYSTEM, "alias-added", user=owner, alias=name)
        elif (kinds := _joined(before.kind, kind)) != before.kind:
            accounts.set_identifier(tx, before._replace(kind=kinds))


def _update_linked(tx: Transaction, account: Account, found: Match) -> None:
    """A sign-in replaces only what it asserted itself, so a DENY that matches another one stays."""
    keys = set(map(user_key, found.asserted))
    rows = sorted(linked.of_account(tx, account.id), key=lambda each: each.is_first)
    for row in rows:
        if row.is_first or not keys.isdisjoint(map(user_key, row.user_ids)):
            asserted = {name: getattr(account, name) for name in linked.ASSERTED}
            linked.store(tx, row._replace(user_ids=[*row.user_ids, *found.unknown], **asserted))
            return


def _lacks_the_known_ones(tx: Transaction, found: Match) -> bool:
    """Whether the account has persistent identifiers, and none of them was sent."""
    held = accounts.identifiers_of(tx, found.account_ids)
    if sign_ins := linked.of_account(tx, found.account_ids[0]) if found.known else []:
        # Those of its other sign-ins were not to be expected.
        owners = {
            user_key(n): e.own_account_id for e in sign_ins if not e.is_first for n in e.user_ids
        }
        sent = {owners.get(user_key(each.user_id)) for each in found.known}
        held = [each for each in held if owners.get(user_key(each.user_id)) in sent]
    if lasting := {user_key(each.user_id) for each in held if is_persistent(each.kind)}:
        return lasting.isdisjoint(map(user_key, found.asserted))
    # A persistent identifier that only repeated the eppn has now come with another value.
    repeating = {kind for each in held for kind in _split(each.kind)} - {IdentifierKind.EPPN}
    return any(repeating & _split(kinds) for kinds in found.unknown.values())


def _split(kinds: str | None) -> set[str]:
    return set((kinds or "").split())


def _joined(before: str | None, more: str) -> str:
    kinds = _split(before) | _split(more)
    return " ".join(kind for kind in IdentifierKind if kind in kinds)


def _differ(recorded: str | None, sent: str) -> bool:
    """Whether attributes are on record, and none of them is among those sent."""
    return bool(recorded) and _split(recorded).isdisjoint(_split(sent))
