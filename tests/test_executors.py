"""Executors: their versions, their batches, their loss, and users' own forked pools."""

import multiprocessing
import os
import signal
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import partial

import dask
import pytest
from distributed import Client, LocalCluster

import bearcap as bc
from bearcap import _core
from bearcap.studies import batches, store
from bearcap.studies.executors import results_in_order

pytestmark = pytest.mark.filterwarnings("ignore:.*touches the edge", "ignore:.*fork")

FORK = multiprocessing.get_context("fork")
FOOTING, GRID = bc.Footing(1), bc.Grid(6, 2, 0.5)
CLAY = bc.Soil(bc.Lognormal(20, 0.25, bc.Markov(3, 1)))
run = partial(bc.monte_carlo, FOOTING, CLAY, seed=3, grid=GRID, method=bc.ExtendedPrandtl(step=0.1))
assess = partial(bc.reliability, FOOTING, CLAY, load=60, seed=1, grid=GRID)


@pytest.fixture
def cluster():
    local = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 100}
    cluster = LocalCluster(n_workers=1, processes=False, protocol="tcp", **local)
    yield cluster
    # It would spend half a minute looking for a scheduler that a test has closed.
    with dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        cluster.close()


def after_the_second_batch(monkeypatch, action):
    append, sizes = store.Store.append, []

    def append_and_act(self, table):
        append(self, table)
        sizes.append(len(table))
        if len(sizes) == 2:
            action()

    monkeypatch.setattr(batches, "MOST_ROWS", 50)
    monkeypatch.setattr(store.Store, "append", append_and_act)


@pytest.mark.parametrize("threads", [None, 1])
def test_a_worker_of_another_release_is_refused(threads, tmp_path):
    run(n=10, store=tmp_path)
    older = partial(setattr, _core, "__version__", "0.0.9")
    with ProcessPoolExecutor(1, FORK, initializer=older) as pool:
        for call in (partial(run, n=50, store=tmp_path), assess):
            with pytest.raises(bc.InputError, match=rf"bearcap 0\.0\.9.* has {bc.__version__}"):
                call(executor=pool, threads=threads)
    assert bc.load_study(tmp_path).n == 10


@pytest.mark.parametrize(("n", "size"), [(640, 64), (40, 20)])
def test_slow_batches_fill_a_workers_cores_and_leave_no_worker_idle(n, size, monkeypatch):
    monkeypatch.setattr(batches, "BATCH_SECONDS", 0)
    sixteen_cores = partial(os.putenv, "RAYON_NUM_THREADS", "16")
    case = run(n=1).case
    with ProcessPoolExecutor(2, FORK, initializer=sixteen_cores) as pool:
        sizes = [len(table) for table in batches.tables(case, 1, range(n), executor=pool)]
    assert sizes == [size] * (n // size)


def test_a_broken_pool_says_what_is_stored(tmp_path, monkeypatch):
    with ProcessPoolExecutor(1, FORK) as pool:
        worker = pool.submit(os.getpid).result()
        after_the_second_batch(monkeypatch, lambda: os.kill(worker, signal.SIGKILL))
        with pytest.raises(BrokenProcessPool, match="same call resumes") as failure:
            run(n=10**6, store=tmp_path, executor=pool)
        with pytest.raises(bc.SolverError, match="Nothing was kept"):
            run(n=10, executor=pool)
    assert f"The {bc.load_study(tmp_path).n:,} rows stored" in str(failure.value)


def test_a_lost_scheduler_says_what_is_stored(cluster, tmp_path, monkeypatch):
    with Client(cluster.scheduler_address) as client, monkeypatch.context() as patch:
        after_the_second_batch(patch, lambda: cluster.sync(cluster.scheduler.close))
        with pytest.raises(bc.SolverError, match=r"scheduler.*same call resumes") as failure:
            run(n=10**6, store=tmp_path, executor=client)
    n = bc.load_study(tmp_path).n
    assert f"The {n:,} rows stored so far are intact in {tmp_path}" in str(failure.value)
    assert run(n=n + 9, store=tmp_path).table.equals(run(n=n + 9).table)


@pytest.mark.parametrize("is_wrapped", [False, True])
def test_like_calls_on_dask_do_not_cancel_one_another(cluster, is_wrapped):
    with Client(cluster) as client:
        executor = client.get_executor() if is_wrapped else client
        keys, submit = [], client.submit

        def noting_keys(*arguments, **options):
            keys.append((future := submit(*arguments, **options)).key)
            return future

        client.submit = noting_keys
        first, second = (results_in_order(executor, abs, [(0,), (-1,), (-2,)]) for _ in range(2))
        assert (next(first), next(second)) == (0, 0)
        first.close()
        assert list(second) == [1, 2]
    assert len(set(keys)) == len(keys)


def test_many_studies_can_share_a_pool_of_threads():
    with ThreadPoolExecutor(2) as pool, ThreadPoolExecutor(3) as callers:
        tables = list(callers.map(lambda _: run(n=300, executor=pool).table, range(3)))
    assert all(table.equals(run(n=300).table) for table in tables)


def refusals_in_a_child(study, folder):
    calls = [
        partial(run, n=5),
        partial(bc.sweep, lambda mean: study.case, {"mean": [1]}, n=5, seed=1),
        partial(bc.load_study, folder),
        partial(study.quantile, 0.5),
        partial(study.export, folder / "table.csv"),
        assess,
    ]
    for call in calls:
        with pytest.raises(bc.InputError, match=r"forked.*'spawn'.*executor="):
            call()
    # What makes no table still works.
    assert study.realization(0).pressure > 0


def test_a_child_forked_after_a_study_is_refused_with_the_remedy(tmp_path):
    child = FORK.Process(target=refusals_in_a_child, args=(run(n=5, store=tmp_path), tmp_path))
    child.start()
    child.join(60)
    child.kill()
    assert child.exitcode == 0


def test_a_child_forked_before_any_study_works():
    script = """
import multiprocessing, bearcap as bc
def rows(n):
    return len(bc.monte_carlo(bc.Footing(1), bc.Soil(20), n=n, seed=1).table)
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(*pool.map(rows, [2, 3]))
"""
    assert subprocess.check_output([sys.executable, "-c", script], timeout=60).split() == [
        b"2",
        b"3",
    ]


def test_forked_workers_do_not_keep_a_dead_writers_lock(tmp_path):
    script = f"""
import os, pathlib, sys
from bearcap.studies.store import locked
with locked(pathlib.Path({str(tmp_path)!r})):
    if os.fork() == 0:
        print(flush=True)
        sys.stdin.read()
    os._exit(0)
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as writer:
        writer.stdout.readline()
        writer.wait(60)
        assert run(n=5, store=tmp_path).n == 5
