"""The timed work of this subject."""

from datetime import timedelta

from gateway.doors.timed_work import Job
from gateway.importing import committing, harvesting

JOBS = [
    Job("imports", timedelta(seconds=10), committing.settle_interrupted),
    Job("harvest", timedelta(seconds=30), harvesting.harvest_due),
]
