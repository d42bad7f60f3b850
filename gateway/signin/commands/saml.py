"""Our own metadata and keys, and the inspection of captured responses."""

import hashlib
from datetime import datetime
from pathlib import Path

import click

from gateway.archive import Archive, system_clock
from gateway.base.settings import FILE_NAME
from gateway.base.textfiles import read_bytes
from gateway.doors import commands as common
from gateway.keys import sp_metadata
from gateway.signin import inspection, trusted_sources


@click.group(cls=common.Group)
def saml() -> None:
    """This archive as a SAML service provider."""


@saml.command()
def metadata() -> None:
    """Print the metadata to give to a federation or an identity provider."""
    click.echo(sp_metadata.metadata(common.open_archive()), nl=False)


@saml.command()
@click.argument("file", type=common.FILE)
@click.option(
    "--metadata",
    "metadata_file",
    type=common.FILE,
    help="The IdP's metadata, or its certificate. Default: what the archive trusts.",
)
@click.option("--at", type=common.MOMENT, help="When it was captured. Default: now.")
@click.option("--allow-sha1", is_flag=True, help="Accept a signature that uses SHA-1.")
@common.json_option
def inspect(
    file: Path, metadata_file: Path | None, at: datetime | None, allow_sha1: bool, as_json: bool
) -> None:
    """Say why a captured response, in XML or base64, would or would not be accepted."""
    archive: Archive | None = None
    if metadata_file is None or (common.home() / FILE_NAME).is_file():
        archive = common.open_archive()
    report = inspection.inspect(archive, file, metadata_file, at or system_clock(), allow_sha1)
    if as_json:
        common.print_json(report)
    else:
        common.say(f"Issuer: {report.issuer or 'unknown'}")
        common.say(f"Signature: {'valid' if report.signature_valid else 'not verified'}")
        lines = [f"Identifier: {each}" for each in report.identifiers]
        lines += [f"Attribute {name}: {'; '.join(v)}" for name, v in report.attributes.items()]
        lines += [f"Note: {each}" for each in report.notes]
        lines += [f"Problem: {each}" for each in report.problems] or ["No problem was found."]
        for line in lines:
            common.say(line)
    if report.problems:
        raise SystemExit(1)


@saml.group()
def key() -> None:
    """Roll our key over: prepare, switch, then drop the previous one."""


@key.command("list")
@common.json_option
def list_keys(as_json: bool) -> None:
    """List our keys."""
    service = sp_metadata.service(common.open_archive())
    pairs = {
        "current": service.signing_key,
        "next": service.next_key,
        "previous": service.previous_key,
    }
    rows = [
        {
            "key": role,
            "bits": pair.private_key.key_size,
            "expires_at": pair.certificate.not_valid_after_utc,
            "sha256": hashlib.sha256(pair.certificate_der).hexdigest(),
        }
        for role, pair in pairs.items()
        if pair
    ]
    common.print_list(rows, as_json, ["KEY", "BITS", "EXPIRES", "SHA-256"], lambda r: [*r.values()])


@key.command()
@click.option("--from", "file", type=common.FILE, help="A PEM key with its certificate.")
def prepare(file: Path | None) -> None:
    """Add a next key to our metadata."""
    pem = read_bytes(file, trusted_sources.MAX_CERTIFICATE_BYTES) if file else None
    sp_metadata.prepare_key(common.open_archive(), pem)
    common.say("Hand in the new metadata. When every IdP has it: damlr saml key switch")


@key.command()
def switch() -> None:
    """Sign with the next key. The previous one still decrypts."""
    sp_metadata.switch_key(common.open_archive())
    common.say("Hand in the new metadata. When every IdP has it: damlr saml key drop previous")


@key.command()
@click.argument("which", type=click.Choice(["previous", "next"]))
def drop(which: str) -> None:
    """Delete a key that does not sign."""
    sp_metadata.drop_key(common.open_archive(), which)
    common.say(f"Deleted the {which} key.")
