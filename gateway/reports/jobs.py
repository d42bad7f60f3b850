"""The timed work of this subject."""

from datetime import timedelta

from gateway.doors.timed_work import Job
from gateway.reports import digests

JOBS = [
    Job("digests", timedelta(hours=1), digests.send_digests),
]
