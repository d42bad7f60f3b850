"""The timed work of this subject."""

from datetime import timedelta

from gateway.doors.timed_work import Job
from gateway.urids import handle_server, publisher

JOBS = [
    Job("statements", timedelta(seconds=3), publisher.publish),
    Job("handle-outbox", timedelta(seconds=10), handle_server.send_due),
]
