"""Adding, changing and removing partner archives."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from gateway.archive import Archive
from gateway.archive.actors import Actor, record
from gateway.base.errors import ConflictError, InputError, NotFoundError
from gateway.base.inputs import parse_archive_url
from gateway.copies.federation_ids import conflicting_ids, id_fingerprints
from gateway.database import Transaction
from gateway.database.transaction import Changed
from gateway.partners import messages
from gateway.partners.calls import PartnerClient, key_of, signing_key
from gateway.partners.credentials import read_credentials
from gateway.partners.messages import ArchiveDescription
from gateway.partners.store import copies, partners
from gateway.partners.store.partners import Partner
from gateway.urids.store import handle_records
from handles.credentials import Credentials
from handles.signing import PublicKey
from handles.syntax import fold, parse_prefix
from policies.names import parse_federation_id

MAX_PARTNERS = 500
MAX_MIRRORS = 10


@dataclass(frozen=True)
class Summary:
    id: str
    name: str
    url: str
    prefix: str | None
    fingerprint: str | None
    speaks_for: Sequence[str]
    differing: list[str]
    offered: list[str]
    copies: int  # resources
    no_longer_offered: int
    in_step_at: datetime | None
    mirrors: Sequence[str]
    may_mirror: bool
    mirrored: bool
    believes_lists: bool
    problem: str | None

    @property
    def ended_offer(self) -> str | None:
        if not self.no_longer_offered:
            return None
        if self.no_longer_offered == 1:
            return "1 copy is no longer on offer, and is not served"
        return f"{self.no_longer_offered} copies are no longer on offer, and are not served"


def describe(archive: Archive) -> ArchiveDescription:
    """What this archive tells its partners about itself."""
    settings = archive.settings
    with archive.read() as tx:
        federation_ids = id_fingerprints(tx)
    return ArchiveDescription(
        id=settings.id,
        name=" ".join(settings.name.split()),
        url=settings.link(""),
        prefix=settings.prefix,
        key=signing_key(archive).public.jwk,
        federation_ids=federation_ids,
    )


def fetch_partner(
    archive: Archive, url: str, fingerprint: str | None = None, ca_file: Path | None = None
) -> Partner:
    """Ask the gateway at `url` who it is. Nothing is stored yet."""
    url = parse_archive_url(url)
    stranger = Partner("", "", url, None, ca_file=_absolute(ca_file))
    with PartnerClient(archive, stranger, archive.settings.handles.timeout_seconds) as client:
        answer = messages.parse(
            ArchiveDescription, client.call("GET", "/partner"), f"the answer of {url}"
        )
    if answer.url.lower() != url.lower():
        raise InputError(
            f"the archive at {url} calls itself {answer.url[:200]!r}: add it under that"
        )
    key = PublicKey(answer.key)
    if fingerprint is not None and fingerprint.strip() != key.fingerprint:
        raise ConflictError(
            f"the key of {url} has the fingerprint {key.fingerprint}, which differs from "
            "--fingerprint: ask its operator what `damlr partner key` prints"
        )
    is_unnamed = answer.name == type(archive.settings).model_fields["name"].default
    return stranger._replace(
        id=answer.id,
        name=answer.id if is_unnamed else answer.name,
        url=answer.url,
        prefix=answer.prefix,
        key=key.jwk,
        speaks_for=[answer.id],
        meanings=answer.federation_ids,
    )


def handle_server(
    url: str, partner_id: str, prefix: str, ca_file: Path | None, believed: Path | None
) -> Partner:
    """A partner that runs only a Handle server.

    `believed` is a credentials file. Giving one means that we trust its unsigned reader lists.
    """
    partner_id = parse_federation_id(partner_id)
    partner = Partner(
        partner_id,
        partner_id,
        parse_archive_url(url),
        parse_prefix(prefix),
        speaks_for=[partner_id],
        ca_file=_absolute(ca_file),
        list_credentials=_absolute(believed),
    )
    if believed:
        list_credentials(partner)
    return partner


def list_credentials(partner: Partner) -> Credentials:
    """The credentials for reading a partner's unsigned lists.

    Raises unless we trust those lists.
    """
    if partner.list_credentials is None:
        raise ConflictError(
            f"{partner.id} signs no statements, and is not marked with --believe-lists"
        )
    credentials = read_credentials(Path(partner.list_credentials))
    if credentials.url != partner.url:
        raise InputError(f"{partner.list_credentials} is for {credentials.url}, not {partner.url}")
    if not credentials.verified_tls:
        raise InputError(
            f"{partner.list_credentials}: a list with no statement is believed only over "
            "verified TLS, so use an https:// address and leave HTTPS_verify on"
        )
    return credentials


def add(tx: Transaction, actor: Actor, new: Partner, *, replace: bool = False) -> None:
    """`replace` takes a new key or address for a partner, and keeps what was set for it."""
    actor.require_administrator()
    others = [each for each in partners.everyone(tx) if each.id != new.id]
    if new.id == tx.settings.id:
        raise ConflictError(f"{new.id} is this archive's own ID")
    owners = {fold(each.prefix): each.id for each in others if each.prefix}
    owners[fold(tx.settings.prefix or "")] = "this archive"
    if new.prefix and fold(new.prefix) in owners:
        raise ConflictError(f"the prefix {new.prefix} belongs to {owners[fold(new.prefix)]}")
    if len(others) >= MAX_PARTNERS:
        raise ConflictError(f"an archive has at most {MAX_PARTNERS} partners")
    new = new._replace(differing=conflicting_ids(tx, new.meanings))
    old = partners.by_id(tx, new.id)
    if old is None:
        partners.add(tx, new)
    else:
        _replace(tx, old, new, replace)
    fingerprint = new.key and key_of(new).fingerprint
    record(tx, actor, "partner-added", partner=new.id, url=new.url, key=fingerprint)


def configure(
    tx: Transaction,
    actor: Actor,
    partner_id: str,
    *,
    speaks_for: Sequence[str] | None = None,
    mirrors: Sequence[str] | None = None,
    may_mirror: bool | None = None,
    mirrored: bool | None = None,
) -> None:
    """None leaves a setting as it is."""
    actor.require_administrator()
    partner = find(tx, partner_id)
    if (may_mirror or mirrored) and not partner.key:
        raise ConflictError(f"{partner.id} is a bare Handle server, which we do not mirror with")
    if mirrored and not partner.prefix:
        raise ConflictError(f"{partner.id} has no prefix, so it has no records to mirror")
    if mirrors and len(mirrors) > MAX_MIRRORS:
        raise InputError(f"a partner has at most {MAX_MIRRORS} mirrors")
    values: dict[str, object] = {
        "speaks_for": speaks_for and sorted(set(map(parse_federation_id, speaks_for))),
        "mirrors": mirrors and list(map(parse_archive_url, mirrors)),
        "may_mirror": may_mirror,
        "mirrored": mirrored,
    }
    given = {name: value for name, value in values.items() if value is not None}
    if mirrored is False:
        handle_records.drop_mirror(tx, partner.id)
        partners.update(tx, partner.id, record_cursor=0, mirror_problem=None)
    if given:
        partners.update(tx, partner.id, **given)
        record(tx, actor, "partner-configured", partner=partner.id, **given)


def remove(tx: Transaction, actor: Actor, partner_id: str) -> None:
    """Our copies of its resources stay on disk, and nobody can read them."""
    actor.require_administrator()
    partner = find(tx, partner_id)
    if offered := partners.offered(tx).get(partner.id):
        raise ConflictError(
            f"{partner.id} would go on serving its copies: first run `damlr partner offer "
            f"{partner.id} {offered[0]} --end`, and give it a minute to hear of that"
        )
    handle_records.remove_holders(tx, partner.id)
    partners.remove(tx, partner.id)
    record(tx, actor, "partner-removed", partner=partner.id)


def find(tx: Transaction, partner_id: str) -> Partner:
    partner = partners.by_id(tx, parse_federation_id(partner_id))
    if partner is None:
        raise NotFoundError(f"{partner_id} is not a partner: add it with `damlr partner add`")
    return partner


def speaks_for(tx: Transaction, partner: Partner, user_id: str) -> bool:
    """Whether this partner may vouch for this user."""
    federation_id = user_id.partition(":")[0].upper()
    return federation_id in set(partner.speaks_for) - set(conflicting_ids(tx, partner.meanings))


def summaries(tx: Transaction, actor: Actor) -> list[Summary]:
    actor.require_administrator()
    offered, held = partners.offered(tx), copies.resource_counts(tx)
    return [
        Summary(
            each.id,
            each.name,
            each.url,
            each.prefix,
            key_of(each).fingerprint if each.key else None,
            each.speaks_for,
            conflicting_ids(tx, each.meanings),
            offered.get(each.id, []),
            *held.get(each.id, (0, 0)),
            each.in_step_at,
            each.mirrors,
            each.may_mirror,
            each.mirrored,
            each.list_credentials is not None,
            each.rights_problem or each.mirror_problem,
        )
        for each in partners.everyone(tx)
    ]


def _replace(tx: Transaction, old: Partner, new: Partner, confirmed: bool) -> None:
    identity = ("url", "prefix", "key", "list_credentials")
    changed = [name for name in identity if getattr(old, name) != getattr(new, name)]
    if changed and not confirmed:
        raise ConflictError(
            f"{old.id} is a partner already, with another {' and '.join(changed)}. "
            "Check with its operator, then add it with --replace"
        )
    taken = (*identity, "name", "ca_file", "meanings", "differing")
    values = {name: getattr(new, name) for name in taken}
    if set(changed) - {"url"}:
        # Whatever was signed with the old key is no longer trusted.
        copies.forget(tx, old.id)
        handle_records.drop_mirror(tx, old.id)
        values |= {"statement_cursor": 0, "pointer_cursor": 0, "record_cursor": 0}
    partners.update(tx, old.id, **values)
    tx.changed(Changed.ORIGIN)


def _absolute(file: Path | None) -> str | None:
    return str(file.resolve()) if file else None
