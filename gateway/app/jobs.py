"""Work that is done on a timer, off the request path."""

import logging
import threading
import time
from datetime import timedelta
from itertools import chain

from gateway.accounts.store import credentials
from gateway.applications import store as applications
from gateway.archive import Archive, trusted_time
from gateway.archive.short_transactions import in_turns, until_done
from gateway.audit import ingesting
from gateway.audit.hash_chain import prune
from gateway.base.disk import no_room
from gateway.base.errors import UnavailableError
from gateway.catalogue import index
from gateway.copies import follower
from gateway.doors.jobs import Job
from gateway.fixity import checksums
from gateway.home_idp import directory_sync, personal_data
from gateway.importing import harvesting
from gateway.importing.committing import settle_interrupted
from gateway.keys import keyring
from gateway.mail import sending as mail
from gateway.oauth import partner_tokens
from gateway.operations import hosts
from gateway.requests.reminders import send_reminders
from gateway.signin import conflicts, metadata_feeds
from gateway.urids import handle_server, publisher

log = logging.getLogger(__name__)


def _sweep(archive: Archive) -> None:
    with archive.read() as tx:
        now = trusted_time.trusted(tx)
    sweeps = (credentials.sweep, applications.sweep, mail.sweep, personal_data.sweep)
    in_turns(archive, chain.from_iterable(map(until_done, sweeps)), now=now)
    archive.short_lived.sweep(now)


JOBS = [
    Job("clock", timedelta(seconds=30), trusted_time.keep_up, shared=False),
    Job("journal", timedelta(seconds=5), ingesting.ingest, shared=False),
    Job("mail", timedelta(seconds=2), mail.send_due, shared=False),
    Job("feeds", timedelta(seconds=10), metadata_feeds.refresh_due),
    Job("conflicts", timedelta(hours=6), conflicts.sweep),
    Job("checksums", timedelta(seconds=10), checksums.fill_in),
    Job("statements", timedelta(seconds=3), publisher.publish),
    Job("origins", timedelta(seconds=5), follower.follow_rights_of_all),
    Job("partners", timedelta(minutes=1), follower.compare_meanings),
    Job("mirrors", timedelta(seconds=10), follower.follow_records_of_all),
    Job("handle-outbox", timedelta(seconds=10), handle_server.send_due),
    Job("imports", timedelta(seconds=10), settle_interrupted),
    Job("index", timedelta(seconds=5), index.catch_up),
    Job("harvest", timedelta(seconds=30), harvesting.harvest_due),
    Job("directories", timedelta(seconds=5), directory_sync.run_if_due, shared=False),
    Job("exchanged-tokens", timedelta(seconds=5), partner_tokens.keep_in_step, shared=False),
    Job("keys", timedelta(seconds=10), keyring.take_note, shared=False),
    Job("hosts", timedelta(minutes=1), hosts.report_in, shared=False),
    Job("sweep", timedelta(minutes=10), _sweep),
    Job("reminders", timedelta(hours=1), send_reminders),
    Job("retention", timedelta(hours=24), prune),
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
