"""damlr serve, and damlr jobs."""

import os

import click

from gateway.archive import Archive, settings_text
from gateway.base import logs
from gateway.base.settings import FILE_NAME, parse_file
from gateway.doors.commands import Command, home, open_archive, say


@click.command(cls=Command)
@click.option("--workers", type=click.IntRange(1, 256), help="Default: one for each core, up to 4.")
@click.option("--bind", metavar="HOST:PORT", help="Default: the archive's URL, if on loopback.")
@click.option("--check", is_flag=True, help="Only check the settings, keys and any --bind.")
def serve(workers: int | None, bind: str | None, check: bool) -> None:
    """Serve the archive, and run its jobs. SIGHUP restarts it without cutting a download."""
    from gateway.operations import startup
    from gateway.server import running

    folder = home().resolve()
    text = settings_text(folder)
    settings = parse_file(text, folder / FILE_NAME)
    with Archive(folder, settings=settings) as archive:  # closed again: the workers are forked
        startup.require_sound(archive)
    if check:
        if bind is not None:
            running.listening_address(settings, bind)
        say("The settings and keys are in order.")
        return
    host, port = running.listening_address(settings, bind)
    running.require_free(host, port)
    logs.configure()
    count = workers or min(4, os.cpu_count() or 1)
    running.serve(folder, text, host, port, count)


@click.command(cls=Command)
@click.option("--once", is_flag=True, help="Run each job now, then stop.")
def jobs(once: bool) -> None:
    """Run the timed jobs, beside a WSGI server. `serve` does so itself."""
    from gateway.app.scheduler import run_once
    from gateway.server.running import run_jobs

    if not once:
        run_jobs(home(), settings_text(home()))
    elif not run_once(open_archive()):
        raise SystemExit(1)
