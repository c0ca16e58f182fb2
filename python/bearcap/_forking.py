"""Refusing to make tables in a forked process in which Polars would wait for ever.

Polars starts its threads at first use. A child that is forked later inherits their queue of work,
but no thread to take from it. One that is forked earlier works.
"""

import functools
import multiprocessing
import os
import re
import threading
from contextlib import suppress
from pathlib import Path

import polars as pl

from bearcap.errors import InputError

IMPORTING_PROCESS = os.getpid()
# A thousand times what the trial takes where Polars works.
TRIAL_SECONDS = 1.0


def check_tables_work() -> None:
    if _may_be_forked() and _is_stuck(os.getpid()):
        raise InputError(
            "this process was forked from one that had used Polars, as every study does, and "
            "Polars would hang here. Start your pool with multiprocessing.get_context('spawn'), "
            "or make the call in the parent and give it the pool as executor="
        )


def _may_be_forked() -> bool:
    is_child = multiprocessing.parent_process() is not None
    is_forking = multiprocessing.get_start_method(allow_none=True) == "fork"
    return os.getpid() != IMPORTING_PROCESS or (is_child and is_forking)


@functools.cache
def _is_stuck(process: int) -> bool:
    """By process, since a child inherits the cache."""
    # This starts Polars' threads, unless it takes them to be running.
    pl.thread_pool_size()
    trial = threading.Thread(target=pl.LazyFrame({"a": [2, 1]}).sort("a").collect, daemon=True)
    trial.start()
    trial.join(TRIAL_SECONDS)
    return trial.is_alive() and not _has_polars_threads()


def _has_polars_threads() -> bool:
    """Where the system lists threads, this tells a busy machine from a stuck process."""
    for name in Path("/proc/self/task").glob("*/comm"):
        with suppress(OSError):
            if re.match(rb"polars-\d", name.read_bytes()):
                return True
    return False
