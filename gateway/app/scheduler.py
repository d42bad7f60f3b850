"""Work that is done on a timer, off the request path."""

import logging
import threading
import time
from datetime import timedelta
from itertools import chain

from gateway.app import subjects
from gateway.archive import Archive, trusted_time
from gateway.archive.short_transactions import in_short_transactions, until_done
from gateway.base.disk import no_room
from gateway.base.errors import UnavailableError
from gateway.doors.timed_work import Job

log = logging.getLogger(__name__)


def _sweep(archive: Archive) -> None:
    with archive.read() as tx:
        now = trusted_time.trusted(tx)
    sweeps = subjects.listed_in("jobs", "SWEEPS")
    in_short_transactions(archive, chain.from_iterable(map(until_done, sweeps)), now=now)
    archive.short_lived.sweep(now)


JOBS: list[Job] = [
    Job("clock", timedelta(seconds=30), trusted_time.keep_up, shared=False),
    *subjects.listed_in("jobs", "JOBS"),
    Job("sweep", timedelta(minutes=10), _sweep),
]


def run_once(archive: Archive) -> bool:
    """Run every job now. False if one failed."""
    return all([_attempt(archive, job._replace(shared=False)) for job in JOBS])  # noqa: C419


def run_until(archive: Archive, stop: threading.Event) -> None:
    """A thread for each job, so that a slow feed holds up no mail."""
    threads = [
        threading.Thread(target=_repeat, args=(archive, job, stop), name=job.name, daemon=True)
        for job in JOBS
    ]
    for thread in threads:
        thread.start()
    stop.wait()
    deadline = time.monotonic() + 3
    for thread in threads:
        thread.join(max(0, deadline - time.monotonic()))


def _repeat(archive: Archive, job: Job, stop: threading.Event) -> None:
    while not stop.is_set():
        _attempt(archive, job)
        stop.wait(job.every.total_seconds())


def _attempt(archive: Archive, job: Job) -> bool:
    try:
        if not job.shared:
            job.run(archive)
        elif archive.short_lived.take_turn("job", job.name, job.every):
            with archive.database.alone(job.name) as is_alone:  # a run may outlast its period
                if is_alone:
                    job.run(archive)
    except UnavailableError as error:
        log.warning("the job %r will be tried again: %s", job.name, error)
        return False
    except Exception as error:
        if full := no_room(error):
            log.warning("the job %r will be tried again: %s", job.name, full)
        else:
            log.exception("the job %r failed, and will be tried again", job.name)
        return False
    return True
