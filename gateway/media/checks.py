"""What `damlr doctor` says of waveforms, thumbnails and small copies."""

from collections.abc import Iterator

from gateway.archive import Archive
from gateway.base.findings import Finding, Severity
from gateway.media import forms, making, store


def small_copies(archive: Archive) -> Iterator[Finding]:
    if not forms.is_installed():
        advice = f"pages play the originals. For waveforms and small copies: {forms.INSTALL}"
        yield Finding(Severity.OK, "media", advice)
        return
    with archive.read() as tx:
        counts = store.count_by_problem(tx)
    text = f"files converted: {counts.pop(None, 0)}"
    if unknown := counts.pop(making.UNKNOWN_FORMAT, 0):
        text += f"; in other formats: {unknown}"
    if unfinished := counts.pop(making.UNFINISHED, 0):
        text += f"; unfinished: {unfinished}"
    if counts:
        text += f"; failed: {sum(counts.values())}. See `damlr media list --failed`"
    yield Finding(Severity.WARNING if counts else Severity.OK, "media", text)


CHECKS = [small_copies]
