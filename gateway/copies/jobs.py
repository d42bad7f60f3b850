"""The timed work of this subject."""

from datetime import timedelta

from gateway.copies import follower
from gateway.doors.timed_work import Job

JOBS = [
    Job("origins", timedelta(seconds=5), follower.follow_rights_of_all),
    Job("partners", timedelta(minutes=1), follower.compare_federation_ids),
    Job("mirrors", timedelta(seconds=10), follower.follow_records_of_all),
]
