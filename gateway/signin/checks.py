"""What `damlr doctor` says about sign-in. It contacts nobody."""

import base64
from collections.abc import Iterator
from datetime import datetime, timedelta

from gateway.archive import Archive, outgoing_tls
from gateway.base.findings import Finding, Severity
from gateway.keys import sp_metadata
from gateway.signin import finding_idps, metadata_feeds, trusted_sources
from gateway.signin.openid import providers as openid_providers
from gateway.signin.store import idps, signins
from gateway.signin.store.idps import Kind, Source
from idp_bridge.errors import Problem, SamlError
from idp_bridge.keys import load_certificate
from idp_bridge.sp.description import CERTIFICATE_NOTICE, shortcomings

FEED_NOTICE = timedelta(days=1)
RECENT = timedelta(days=7)


def keys(archive: Archive) -> Iterator[Finding]:
    for key in sp_metadata.service(archive).published_keys:
        yield _expiry("keys", "our SAML certificate", key.certificate_der, archive.clock())


def description(archive: Archive) -> Iterator[Finding]:
    if archive.settings.on_loopback:
        yield Finding(Severity.OK, "metadata", "not checked on loopback, which no federation takes")
        return
    lacking = list(shortcomings(sp_metadata.service(archive), sp_metadata.about(archive.settings)))
    for text in lacking:
        yield Finding(Severity.WARNING, "metadata", f"[saml] {text}")
    if not lacking:
        yield Finding(Severity.OK, "metadata", "it has all that SAML2int and CLARIN ask for")


def transport(archive: Archive) -> Iterator[Finding]:
    try:
        _ = outgoing_tls.tls(archive).verifying_context
    except SamlError as error:
        yield Finding(Severity.FAILURE, "tls", str(error))
    settings = archive.settings
    for file in filter(
        None, [settings.outgoing.client_certificate, settings.server.tls_certificate]
    ):
        der = trusted_sources.certificates_in(archive.home / file)[0]
        yield _expiry("tls", str(file), der, archive.clock())


def providers(archive: Archive) -> Iterator[Finding]:
    with archive.read() as tx:
        found = [(source, trusted_sources.details(tx, source).idps) for source in idps.sources(tx)]
        stranded = idps.stranded(tx)
    if not found and not finding_idps.built_in(archive):
        yield Finding(Severity.WARNING, "idp", "nobody can sign in yet: run `damlr idp add`")
    for source, count in found:
        yield from _source(archive, source, count)
    for entry in stranded:
        text = f"{entry.federation_id} has dropped {entry.entity_id}, which another source lists"
        yield Finding(Severity.WARNING, "idp", f"{text}: see `damlr idp release`")
    for entity_id in archive.settings.saml.idp:
        if not finding_idps.known(archive, entity_id):
            yield Finding(Severity.WARNING, "idp", f"[saml.idp] names {entity_id}, an unknown IdP")


def openid(archive: Archive) -> Iterator[Finding]:
    with archive.read() as tx:
        found = [source for source in idps.sources(tx) if source.kind == Kind.OIDC]
        refused = {e.entity_id: e for e in idps.failures(tx) if e.problem == Problem.BAD_KEY}
    for source in found:
        subject = f"idp {source.federation_id}"
        try:
            openid_providers.secret_of(archive, source.federation_id)
        except SamlError as error:
            yield Finding(Severity.FAILURE, subject, str(error))
            continue
        if failure := refused.get(source.location):
            text = (
                f"our client ID or secret has failed, last on {failure.last_at:%Y-%m-%d}. "
                "If the secret has expired, give a new one with `damlr idp secret`"
            )
            yield Finding(Severity.FAILURE, subject, text)
        else:
            back = openid_providers.addresses(archive.settings, source.federation_id).redirect_uri
            yield Finding(Severity.OK, subject, f"we have a client secret; answers come to {back}")


def people(archive: Archive) -> Iterator[Finding]:
    with archive.read() as tx:
        waiting = len(signins.waiting(tx))
        failing = {each.entity_id for each in idps.failures(tx) if tx.now - each.last_at < RECENT}
    if waiting:
        text = f"sign-ins that wait for an administrator: {waiting}; see `damlr conflict list`"
        yield Finding(Severity.WARNING, "sign-in", text)
    if failing:
        text = f"IdPs with failed sign-ins this week: {len(failing)}; see `damlr idp failures`"
        yield Finding(Severity.WARNING, "sign-in", text)


def _source(archive: Archive, source: Source, count: int) -> Iterator[Finding]:
    now, subject = archive.clock(), f"idp {source.federation_id}"
    if trouble := metadata_feeds.problem_of(source, now):
        verdict = Severity.FAILURE if metadata_feeds.has_expired(source, now) else Severity.WARNING
        yield Finding(verdict, subject, trouble)
    elif metadata_feeds.has_expired(source, now + FEED_NOTICE):
        yield Finding(Severity.WARNING, subject, "the metadata expires within a day")
    else:
        yield Finding(Severity.OK, subject, f"identity providers in use: {count:,}")
    certificates = [("its pinned certificate", base64.b64decode(c)) for c in source.certificates]
    if source.one_institution and (provider := finding_idps.look_up(archive, source.federation_id)):
        certificates += [("its certificate", c) for c in provider.idp.role.signing_certificates]
    for what, der in certificates:
        try:
            finding = _expiry(subject, what, der, now)
        except SamlError as error:
            finding = Finding(Severity.WARNING, subject, f"{what}: {error}")
        # Only the key in such a certificate counts, but its owner is likely to change it.
        if finding.verdict is not Severity.OK:
            yield Finding(Severity.WARNING, subject, finding.text)


def _expiry(subject: str, what: str, der: bytes, now: datetime) -> Finding:
    end = load_certificate(der).not_valid_after_utc
    if end <= now:
        return Finding(Severity.FAILURE, subject, f"{what} expired on {end:%Y-%m-%d}")
    if end - now < CERTIFICATE_NOTICE:
        return Finding(Severity.WARNING, subject, f"{what} expires soon, on {end:%Y-%m-%d}")
    return Finding(Severity.OK, subject, f"{what} is good until {end:%Y-%m-%d}")


CHECKS = [keys, description, transport, providers, openid, people]
