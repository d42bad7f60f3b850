"""The timed work of this subject."""

from datetime import timedelta

from gateway.doors.timed_work import Job
from gateway.oauth import partner_tokens

JOBS = [
    Job("exchanged-tokens", timedelta(seconds=5), partner_tokens.end_outdated_tokens, shared=False),
]
