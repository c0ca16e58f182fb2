"""Ctrl-C stops the caller and the work that it began.

Each call here would run for ever, or for far longer than it is given. Work is measured in processor
time, which a busy machine does not stretch.
"""

import multiprocessing
import os
import signal
import tempfile
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial

import pytest
from distributed import Client, LocalCluster

import bearcap as bc

pytestmark = pytest.mark.filterwarnings("ignore:.*fork", "ignore::bearcap.ModelWarning")

ENDLESS = bc.BrokenLine(optimizer=bc.SubsetSimulation(steps=10**9))
run_for_ever = partial(bc.monte_carlo, bc.Footing(1), bc.Soil(20), n=100, seed=1, method=ENDLESS)
PATIENCE = 60


@contextmanager
def interrupted(is_due):
    """Sends Ctrl-C when it is due. Gives a list, which gains the processor time of that moment."""
    sent, over = [], threading.Event()

    def send():
        while not over.wait(0.01):
            if is_due():
                sent.append(time.process_time())
                return signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    sender = threading.Thread(target=send)
    sender.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            yield sent
    finally:
        over.set()
        sender.join()


def after_work_of(seconds):
    start = time.process_time()
    return lambda: time.process_time() - start > seconds


def test_a_long_call_frees_the_gil_and_stops():
    with interrupted(after_work_of(0.3)) as sent:
        run_for_ever(threads=1)
    assert time.process_time() - sent[0] < 1


def test_the_solves_on_a_pool_of_threads_stop_too():
    with ThreadPoolExecutor(2) as pool, interrupted(after_work_of(0.3)) as sent:
        run_for_ever(executor=pool, threads=1)
    assert time.process_time() - sent[0] < 1


def test_the_solves_on_a_pool_of_processes_stop_too(tmp_path, monkeypatch):
    """The signal reaches the caller alone, and the pool has more tasks in its queue."""
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        worker, due = pool.submit(os.getpid).result(), time.monotonic() + 0.5
        with interrupted(lambda: time.monotonic() > due):
            run_for_ever(executor=pool, threads=1)
        try:
            assert pool.submit(abs, -1).result(PATIENCE) == 1
        except TimeoutError:
            os.kill(worker, signal.SIGKILL)
            raise
    assert not list(tmp_path.iterdir())


def test_the_solves_on_dask_stop_too():
    local = {"n_workers": 1, "threads_per_worker": 1, "processes": False, "host": "127.0.0.1"}
    with (
        LocalCluster(**local, protocol="tcp", dashboard_address=None, silence_logs=100) as cluster,
        Client(cluster) as client,
    ):
        with interrupted(after_work_of(0.4)):
            run_for_ever(executor=client, threads=1)
        assert client.submit(abs, -1).result(PATIENCE) == 1


@pytest.mark.parametrize(
    ("correlation", "grid"),
    [
        (bc.Matern(8, 4, nu=1.2), bc.Grid(50, 50, 0.01)),
        (bc.Spherical(20), bc.Grid(40, 40, 0.01)),
        (bc.Markov(20, 5, dip=20), bc.Grid(20, 20, 0.01)),
        (bc.SquaredExponential(1.3), bc.Grid(500, 1, 0.01)),
    ],
    ids=["circulant", "quadrature", "dipping", "factor"],
)
def test_realising_a_large_grid_stops(correlation, grid):
    soil = bc.Soil(bc.Lognormal(20, 0.2, correlation, averaged=True))
    with interrupted(after_work_of(0.2)) as sent:
        soil.realize(grid, seed=1)
    assert time.process_time() - sent[0] < 1
