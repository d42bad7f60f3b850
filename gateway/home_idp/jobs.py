"""The timed work of this subject."""

from datetime import timedelta

from gateway.doors.timed_work import Job
from gateway.home_idp import directory_sync, personal_data

JOBS = [
    Job("directories", timedelta(seconds=5), directory_sync.run_if_due, shared=False),
]
SWEEPS = [personal_data.sweep]
