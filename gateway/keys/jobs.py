"""The timed work of this subject."""

from datetime import timedelta

from gateway.doors.timed_work import Job
from gateway.keys import keyring

JOBS = [
    Job("keys", timedelta(seconds=10), keyring.remember_new_keys, shared=False),
]
