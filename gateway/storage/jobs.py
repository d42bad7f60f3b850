"""The timed work of this subject."""

from datetime import timedelta

from gateway.archive import Archive
from gateway.doors.timed_work import Job
from gateway.storage import objects, storages


def settle(archive: Archive) -> None:
    for storage in storages.every(archive):
        objects.settle_all(storage)


JOBS = [Job("storage", timedelta(minutes=10), settle)]
