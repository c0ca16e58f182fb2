"""A small study on each kind of executor, killed at random moments and resumed."""

import multiprocessing
import os
import random
import signal
import tempfile
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import polars as pl

import bearcap as bc
from bearcap.studies import batches, store
from bearcap.studies.executors import Executor, results_in_order
from toolkit.pieces import Pieces

KINDS = ("none", "threads", "fork", "spawn", "dask")
KILLS, ROWS, WORKERS = 50, 2000, 2
# So small that much of the time goes on writing, where a kill could do harm.
BATCH_ROWS, FILE_ROWS = 100, 500
MODEL: dict[str, Any] = {
    "footing": bc.Footing(1),
    "soil": bc.Soil(bc.Lognormal(20, 0.25, bc.Markov(3, 1))),
    "grid": bc.Grid(6, 2, 0.5),
    "method": bc.ExtendedPrandtl(step=0.1),
}
LONGEST_WAIT = 120.0


def study(folder: Path | None, executor: Executor | None) -> pl.DataFrame:
    with warnings.catch_warnings(action="ignore", category=bc.ModelWarning):
        return bc.monte_carlo(
            **MODEL, n=ROWS, seed=1, store=folder, executor=executor, threads=1, progress=False
        ).table


@contextmanager
def scheduler_for(kind: str) -> Iterator[str]:
    """A cluster outlives the studies that are killed on it."""
    if kind != "dask":
        yield ""
        return
    from distributed import LocalCluster

    local: dict[str, Any] = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 100}
    with LocalCluster(n_workers=WORKERS, threads_per_worker=1, **local) as cluster:  # type: ignore[no-untyped-call]
        yield cluster.scheduler_address


@contextmanager
def executor_of(kind: str, scheduler: str) -> Iterator[Executor | None]:
    with ExitStack() as stack:
        if kind == "none":
            yield None
        elif kind == "threads":
            yield stack.enter_context(ThreadPoolExecutor(WORKERS))
        elif kind == "dask":
            from distributed import Client

            yield stack.enter_context(Client(scheduler))  # type: ignore[no-untyped-call]
        else:
            yield stack.enter_context(
                ProcessPoolExecutor(WORKERS, multiprocessing.get_context(kind))
            )


def start_workers(executor: Executor) -> None:
    started: set[int] = set()
    while len(started) < WORKERS:
        started.update(results_in_order(executor, os.getpid, [()] * WORKERS))
        time.sleep(0.02)


def victim(kind: str, scheduler: str, folder: Path, line: Connection) -> None:
    """Tells when its study begins and when it ends, and then waits to be killed."""
    os.setsid()
    batches.MOST_ROWS, store.ROWS_PER_FILE = BATCH_ROWS, FILE_ROWS
    with executor_of(kind, scheduler) as executor:
        # Spawning takes longer than the study. Forking is left to happen under the store's lock.
        if executor and kind == "spawn":
            start_workers(executor)
        line.send("begun")
        study(folder, executor)
        line.send("ended")
        time.sleep(LONGEST_WAIT)


@contextmanager
def killed(kind: str, scheduler: str, folder: Path, moment: float) -> Iterator[float | None]:
    """Kills a study at that moment. Gives `None`, or its seconds if it had ended by then.

    Its workers live on until the end of the block, as they would after a real kill.
    """
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["bearcap", "distributed", "filelock"])
    ours, theirs = context.Pipe()
    process = context.Process(target=victim, args=(kind, scheduler, folder, theirs))
    process.start()
    assert process.pid is not None
    try:
        if not ours.poll(LONGEST_WAIT):
            raise RuntimeError(f"the study on {kind!r} did not begin")
        ours.recv()
        begun = time.perf_counter()
        ours.poll(moment)
        seconds = time.perf_counter() - begun
        process.kill()
        process.join()
        yield seconds if ours.poll() else None
    finally:
        process.kill()
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)


def rows_in(folder: Path) -> int:
    return bc.load_study(folder).n if any(folder.glob("rows-*")) else 0


def kills(executor: str, count: int, seed: int, threads: int | None = None) -> pl.DataFrame:
    """A row for each kill that came before the end of its study, each of a new store."""
    moments, expected = random.Random(seed), study(None, None)
    rows: list[dict[str, Any]] = []
    # The first study runs to its end, which times it.
    moment = length = LONGEST_WAIT
    with scheduler_for(executor) as scheduler, executor_of(executor, scheduler) as pool:
        while len(rows) < count:
            with tempfile.TemporaryDirectory() as name:
                folder = Path(name, "store")
                with killed(executor, scheduler, folder, moment) as seconds:
                    if seconds is None:
                        rows.append(resumed(folder, pool, expected))
                    length = seconds or length
            moment = moments.uniform(0, length)
    return pl.DataFrame(rows)


def resumed(folder: Path, executor: Executor | None, expected: pl.DataFrame) -> dict[str, Any]:
    found = {"rows_kept": rows_in(folder), "was_writing": any(folder.glob(".*.partial"))}
    tables = [study(folder, executor), bc.load_study(folder).table]
    return found | {
        "is_identical": all(table.equals(expected) for table in tables),
        "is_tidy": not any(folder.glob(".*.partial")),
    }


PIECES = [{"executor": kind, "count": KILLS, "seed": seed} for seed, kind in enumerate(KINDS)]
KILLED = Pieces("kills", kills, PIECES, MODEL | {"n": ROWS})
RUNS = [KILLED]
