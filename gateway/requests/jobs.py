"""The timed work of this subject."""

from datetime import timedelta

from gateway.doors.timed_work import Job
from gateway.requests import reminders

JOBS = [
    Job("reminders", timedelta(hours=1), reminders.send_reminders),
]
