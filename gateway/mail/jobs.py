"""The timed work of this subject."""

from datetime import timedelta

from gateway.doors.timed_work import Job
from gateway.mail import sending

JOBS = [
    Job("mail", timedelta(seconds=2), sending.send_due, shared=False),
]
SWEEPS = [sending.sweep]
