"""The timed work of this subject."""

from datetime import timedelta

from gateway.doors.timed_work import Job
from gateway.media import making

JOBS = [Job("media", timedelta(seconds=10), making.in_background)]
