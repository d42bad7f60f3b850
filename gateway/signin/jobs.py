"""The timed work of this subject."""

from datetime import timedelta

from gateway.doors.timed_work import Job
from gateway.signin import conflicts, metadata_feeds
from gateway.signin.openid import providers

JOBS = [
    Job("feeds", timedelta(seconds=10), metadata_feeds.refresh_due),
    Job("openid-providers", timedelta(minutes=1), providers.refresh_due),
    Job("conflicts", timedelta(hours=6), conflicts.sweep),
]
