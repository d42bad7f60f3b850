"""The timed work of this subject."""

from datetime import timedelta

from gateway.doors.timed_work import Job
from gateway.fixity import checksums

JOBS = [
    Job("checksums", timedelta(seconds=10), checksums.fill_in),
]
