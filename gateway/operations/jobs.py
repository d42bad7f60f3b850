"""The timed work of this subject."""

from datetime import timedelta

from gateway.doors.timed_work import Job
from gateway.operations import hosts

JOBS = [
    Job("hosts", timedelta(minutes=1), hosts.report_in, shared=False),
]
