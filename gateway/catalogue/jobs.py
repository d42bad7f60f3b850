"""The timed work of this subject."""

from datetime import timedelta

from gateway.catalogue import index
from gateway.doors.timed_work import Job

JOBS = [
    Job("index", timedelta(seconds=5), index.catch_up),
]
