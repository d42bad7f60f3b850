"""Writers get the lock in the order in which they came."""

import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import closing

import pytest

from gateway.base.errors import UnavailableError
from gateway.base.settings.store import StoreSettings
from gateway.database import Database, write_queue

WRITER = """
import pathlib, sys
from gateway.base.settings.store import StoreSettings
from gateway.database import Database
with Database(pathlib.Path(sys.argv[1]), StoreSettings()).write() as connection:
    connection.exec_driver_sql("INSERT INTO turns VALUES ('process')")
"""


@pytest.fixture
def database(tmp_path):
    (tmp_path / "damlr.sqlite").touch()
    with closing(Database(tmp_path, StoreSettings())) as opened:
        with opened.write() as connection:
            connection.exec_driver_sql("CREATE TABLE turns (who)")
        yield opened


def write(database, who):
    with database.write() as connection:
        connection.exec_driver_sql("INSERT INTO turns VALUES (?)", (who,))


def turns(database):
    with database.read() as connection:
        return list(connection.exec_driver_sql("SELECT who FROM turns ORDER BY rowid").scalars())


def tickets(folder):
    return list(folder.glob("locks/writers/*"))


def await_waiters(folder, number):
    deadline = time.monotonic() + 25
    while len(tickets(folder)) < number:
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_a_writer_in_a_loop_goes_behind_the_threads_and_processes_that_wait(
    database, tmp_path, monkeypatch
):
    monkeypatch.setattr(write_queue, "ABANDONED_SECONDS", 60)  # the machine may be busy
    thread = threading.Thread(target=write, args=(database, "thread"))
    with database.write():
        process = subprocess.Popen([sys.executable, "-c", WRITER, tmp_path])
        await_waiters(tmp_path, 1)
        thread.start()
        await_waiters(tmp_path, 2)
    write(database, "loop")
    thread.join()
    assert process.wait() == 0
    assert turns(database) == ["process", "thread", "loop"]
    assert tickets(tmp_path) == []


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGSTOP])
def test_a_waiter_that_is_killed_or_stopped_loses_its_place(database, tmp_path, ending):
    with database.write():
        process = subprocess.Popen([sys.executable, "-c", WRITER, tmp_path])
        await_waiters(tmp_path, 1)
        process.send_signal(ending)
        os.waitid(os.P_PID, process.pid, os.WEXITED | os.WSTOPPED | os.WNOWAIT)
    try:
        write(database, "next")
    finally:
        process.send_signal(signal.SIGCONT)
        process.wait()
    assert turns(database) == ["next", "process"][: 1 + (ending == signal.SIGSTOP)]
    assert tickets(tmp_path) == []


def test_a_writer_that_gives_up_leaves_the_queue(database, tmp_path):
    refused = pytest.raises(UnavailableError, match="another change is under way")
    with database.write(), refused, database.write(wait=False):
        pass
    assert tickets(tmp_path) == []


def test_writers_take_turns_where_no_ticket_can_be_made(database, tmp_path):
    (tmp_path / "locks").touch()
    thread = threading.Thread(target=write, args=(database, "second"))
    with database.write() as connection:
        thread.start()
        thread.join(0.1)
        connection.exec_driver_sql("INSERT INTO turns VALUES ('first')")
    thread.join()
    assert turns(database) == ["first", "second"]
