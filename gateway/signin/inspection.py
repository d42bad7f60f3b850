"""Checking a captured SAML response against the archive's trusted IdPs, or a file of metadata."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from gateway.archive import Archive
from gateway.base.errors import InputError
from gateway.base.textfiles import read_bytes
from gateway.keys import sp_metadata
from gateway.signin import finding_idps
from idp_bridge import xmldoc
from idp_bridge.errors import SamlError
from idp_bridge.keys import read_certificates
from idp_bridge.metadata.model import Entity, IdpRole
from idp_bridge.metadata.reader import MAX_METADATA_BYTES, parse_document, read_entities
from idp_bridge.sp import inspection
from idp_bridge.sp.trust import TrustedIdp

NO_ID = "______"  # stands for the federation ID of an IdP that has not been added


def inspect(
    archive: Archive | None, file: Path, metadata: Path | None, at: datetime, allow_sha1: bool
) -> inspection.Report:
    try:
        capture = inspection.read_capture(read_bytes(file, 4 * xmldoc.MAX_MESSAGE_BYTES))
    except SamlError as error:
        raise InputError(f"{file}: {error}") from None
    described = _read_metadata(metadata) if metadata else None

    def find(issuer: str) -> TrustedIdp | None:
        provider = finding_idps.known(archive, issuer) if archive else None
        idp = provider.idp if provider else None
        if described:
            entity = described(issuer)
            if entity is None:
                return None
            idp = replace(idp, entity=entity) if idp else TrustedIdp(entity, NO_ID, True)
        return replace(idp, allow_sha1=True) if idp and allow_sha1 else idp

    report = inspection.inspect(
        capture, find, sp_metadata.service(archive) if archive else None, at
    )
    idp = find(report.issuer) if report.issuer else None
    if idp and idp.entity.valid_until and idp.entity.valid_until <= at:
        end = xmldoc.instant(idp.entity.valid_until)
        report.problems.append(f"expired: the IdP's metadata expired at {end}")
    return report


def _read_metadata(file: Path) -> Callable[[str], Entity | None]:
    """A bare certificate stands for whichever issuer the response names."""
    data = read_bytes(file, MAX_METADATA_BYTES)
    try:
        if data.strip() and b"<" not in data:
            role = IdpRole(signing_certificates=read_certificates(data))
            return lambda issuer: Entity(issuer, idp=role)
        found = read_entities(parse_document(data))
        return {each.entity_id: each for each in found if isinstance(each, Entity) and each.idp}.get
    except SamlError as error:
        raise InputError(f"{file}: {error}") from None
