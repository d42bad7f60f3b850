"""Tuning a worker's garbage collection, scheduling and memory allocation."""

import ctypes
import gc
import os
import sys
from contextlib import suppress

from gateway.delivery.files import CHUNK

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # see mallopt(3)


def tune_worker() -> None:
    """Once the application is loaded, and before the server's threads start."""
    gc.freeze()  # what is loaded by now stays, and need not be searched for garbage
    gc.set_threshold(10_000)
    if sys.platform != "linux":
        return
    # A request passes through three threads. This keeps each from interrupting the one before.
    with suppress(OSError):  # a sandbox may forbid it
        os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))
    # Otherwise glibc gives each chunk's memory back to the kernel, and faults it in again.
    if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
        mallopt(_M_MMAP_THRESHOLD, 4 * CHUNK)
        mallopt(_M_TRIM_THRESHOLD, 32 * CHUNK)
