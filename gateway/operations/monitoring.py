"""Readiness, and metrics for Prometheus."""

import hmac
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from itertools import accumulate

from prometheus_client import generate_latest
from prometheus_client.core import (
    CounterMetricFamily,
    GaugeMetricFamily,
    HistogramMetricFamily,
    Metric,
)
from prometheus_client.registry import Collector

from gateway.access.gate import Gate
from gateway.archive import Archive
from gateway.audit import ingesting
from gateway.base import counters
from gateway.base.errors import UnavailableError
from gateway.base.textfiles import read_secret
from gateway.home_idp import sync_failures


def require_ready(archive: Archive, gate: Gate) -> None:
    """A download needs rights that are up to date, and room for its audit entry."""
    gate.refresh()
    try:
        with tempfile.TemporaryFile(dir=archive.data, buffering=0) as probe:
            probe.write(b"\n")
    except OSError as error:
        raise UnavailableError(f"{archive.data} cannot be written: {error.strerror}") from None


def may_read_metrics(archive: Archive, bearer: str | None) -> bool:
    file = archive.settings.server.metrics_token_file
    if file is None or bearer is None:
        return False
    return hmac.compare_digest(bearer.encode(), read_secret(archive.home / file).encode())


def metrics(archive: Archive, gate: Gate) -> bytes:
    """In Prometheus's text format. No label names a person or a resource."""
    return generate_latest(_Readings(archive, gate))


class _Readings(Collector):
    def __init__(self, archive: Archive, gate: Gate) -> None:
        self._archive, self._gate = archive, gate

    def collect(self) -> Iterator[Metric]:
        archive = self._archive
        try:
            require_ready(archive, self._gate)
        except UnavailableError:
            is_ready = False
        else:
            is_ready = True
        yield GaugeMetricFamily("damlr_ready", "1 if /readyz succeeds.", int(is_ready))
        free = shutil.disk_usage(archive.data).free
        yield GaugeMetricFamily("damlr_disk_free_bytes", "On the disk that holds data/.", free)
        with suppress(UnavailableError):
            waiting = ingesting.backlog(archive)
            yield GaugeMetricFamily(
                "damlr_audit_backlog_bytes", "Decisions not yet in the database.", waiting
            )
        with suppress(UnavailableError):
            with archive.read() as tx:
                failing = sync_failures.failing_for(tx).total_seconds()
            yield GaugeMetricFamily(
                "damlr_directory_sync_failing_seconds", "0 if the last sync succeeded.", failing
            )
        if totals := counters.totals():
            yield from _counted(totals)


def _counted(totals: list[int]) -> Iterator[Metric]:
    responses = CounterMetricFamily("damlr_responses", "Replies begun.", labels=["status"])
    for status in filter(totals.__getitem__, counters.STATUSES):
        responses.add_metric([str(status)], totals[status])
    decisions = CounterMetricFamily("damlr_decisions", "Decisions recorded.", labels=["reason"])
    for reason, column in counters.DECISIONS.items():
        decisions.add_metric([reason.value], totals[column])
    bounds = [*map(str, counters.PAGE_BOUNDS), "+Inf"]
    yield from (responses, decisions)
    yield CounterMetricFamily("damlr_sent_bytes", "Of bodies.", totals[counters.SENT_BYTES])
    yield GaugeMetricFamily("damlr_streams", "Long replies under way.", totals[counters.STREAMS])
    yield CounterMetricFamily("damlr_worker_starts", "Workers started.", totals[counters.STARTS])
    yield HistogramMetricFamily(
        "damlr_page_seconds",
        "Until a page, a refusal or an API reply begins.",
        list(zip(bounds, accumulate(totals[each] for each in counters.PAGES), strict=True)),
        totals[counters.PAGE_MICROSECONDS] / 1e6,
    )
