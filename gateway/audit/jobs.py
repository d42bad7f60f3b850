"""The timed work of this subject."""

from datetime import timedelta

from gateway.audit import counting, ingesting, retention
from gateway.doors.timed_work import Job

JOBS = [
    Job("journal", timedelta(seconds=5), ingesting.ingest, shared=False),
    Job("retention", timedelta(hours=24), retention.prune),
    Job("usage", timedelta(hours=1), counting.count_past_days),
]
