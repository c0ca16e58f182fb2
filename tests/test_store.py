"""Stored studies survive interruption, and executors give the same rows."""

import dataclasses
import errno
import json
import multiprocessing
import os
import random
import shutil
import signal
import subprocess
import sys
import threading
import time
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import polars as pl
import pytest
from distributed import Client, LocalCluster

import bearcap as bc
from bearcap.studies import batches, store
from bearcap.studies.manifest import Manifest

pytestmark = pytest.mark.filterwarnings("ignore:.*touches the edge")

STUDY = """
import functools, bearcap as bc
soil = bc.Soil(bc.Lognormal(bc.Linear(20, 2), 0.25, bc.Markov(3, 1)), surcharge=5)
run = functools.partial(
    bc.monte_carlo, bc.Footing(1), soil, seed=3, grid=bc.Grid(6, 2, 0.5),
    method=bc.ExtendedPrandtl(step=0.1),
)
"""
namespace = {}
exec(STUDY, namespace)
run = namespace["run"]


@pytest.fixture
def small_batches(monkeypatch):
    monkeypatch.setattr(batches, "MOST_ROWS", 50)
    monkeypatch.setattr(store, "ROWS_PER_FILE", 80)


def contents(path):
    return {file.name: file.read_bytes() for file in path.iterdir() if file.name != ".lock"}


def stored_rows(path):
    return sum(len(pl.read_parquet(file.read_bytes())) for file in path.glob("rows-*"))


def start_writer(path):
    """A process that extends the store in small batches; this returns once it has added one."""
    script = f"""{STUDY}
from bearcap.studies import batches, store
batches.MOST_ROWS, store.ROWS_PER_FILE = 100, 1000
run(n=10**9, store={str(path)!r}, threads=1)
"""
    before, deadline = stored_rows(path), time.monotonic() + 60
    writer = subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.DEVNULL)
    while stored_rows(path) == before:
        assert writer.poll() is None
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return writer


def test_resuming_and_extending_compute_only_what_is_missing(tmp_path, small_batches, monkeypatch):
    monkeypatch.setattr(store, "MOST_ROWS_READ", 100)
    expected, solved, solve = run(n=300).table, [], batches.solve_range
    first = run(n=130, store=tmp_path)
    monkeypatch.setattr(batches, "solve_range", lambda *a: solved.extend(a[2]) or solve(*a))
    assert run(n=300, store=tmp_path).table.equals(expected)
    assert run(n=70, store=tmp_path).table.equals(expected.head(70))
    assert solved == list(range(130, 300))
    assert first.table.equals(expected.head(130))
    assert pl.read_parquet(tmp_path / "*.parquet").equals(expected)


def test_save_and_load_keep_the_whole_model(tmp_path):
    friction = bc.Bounded(5, 35, bc.Profile([0, 1], [15, 20]), 0.1, bc.Matern(2, 1, nu=2.5))
    cohesion = bc.Lognormal(bc.Bilinear(30, 2, 1, 1), 0.2, friction.correlation, mean_cov=0.1)
    conditioned = cohesion.condition(x=0.1, z=[0.5, 1], values=[25, 31], noise=0.05)
    soil = bc.Soil(conditioned, friction=friction, unit_weight=18, cross_correlation=-0.3)
    method = bc.BrokenLine(optimizer=bc.SubsetSimulation(steps=3))
    grid = bc.Grid(12, 4, 0.5)
    study = bc.monte_carlo(
        bc.Footing(1, sway=True), soil, n=3, seed=2**64 - 1, grid=grid, method=method
    )
    study.save(tmp_path / "a [b]")
    loaded = bc.load_study(tmp_path / "a [b]")
    assert (loaded.case, loaded.seed) == (study.case, study.seed)
    assert loaded.table.equals(study.table)
    assert loaded.realization(2).pressure == study.table["pressure"][2]


@pytest.mark.parametrize("interruption", [signal.SIGKILL, signal.SIGINT])
def test_an_interrupted_study_resumes_to_the_same_table(tmp_path, interruption):
    moments = random.Random(1)
    for _ in range(5 if interruption == signal.SIGKILL else 1):
        writer = start_writer(tmp_path)
        finished = stored_rows(tmp_path)
        time.sleep(moments.uniform(0, 0.1))
        writer.send_signal(interruption)
        assert writer.wait(60) == -interruption
        assert bc.load_study(tmp_path).n >= finished
    n = stored_rows(tmp_path) + 500
    assert run(n=n, store=tmp_path).table.equals(run(n=n).table)


def test_a_second_writer_is_refused_but_a_reader_is_not(tmp_path):
    writer = start_writer(tmp_path)
    try:
        with pytest.raises(bc.InputError, match="another process"):
            run(n=5, store=tmp_path)
        for _ in range(10):
            study = bc.load_study(tmp_path)
            assert study.table["index"].to_list() == list(range(study.n))
    finally:
        writer.kill()
        writer.wait()


def truncate(file):
    file.write_bytes(file.read_bytes()[:-40])


def edit_manifest(path, **changes):
    manifest = path / "_study.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | changes))


def rewrite_manifest(path, **changes):
    dataclasses.replace(Manifest.read(path), **changes).write(path)


def rewrite_plainly(file):
    pl.read_parquet(file.read_bytes()).write_parquet(file)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda path: truncate(max(path.glob("rows-*"))), "truncated"),
        (lambda path: truncate(path / "_study.json"), "truncated"),
        (lambda path: min(path.glob("rows-*")).unlink(), "missing"),
        (lambda path: (path / "_study.json").unlink(), "no _study.json"),
        (lambda path: edit_manifest(path, format=4), "newer format 4"),
        (lambda path: edit_manifest(path, seed=4), "its checksum"),
        (lambda path: edit_manifest(path, format=2), "its checksum"),
        (lambda path: rewrite_manifest(path, seed=4), "not from the study"),
        (lambda path: rewrite_manifest(path, model={}), "model cannot be read"),
        (lambda path: rewrite_plainly(min(path.glob("rows-*"))), "its checksum"),
        (lambda path: shutil.copy(*sorted(path.glob("rows-*"))[:2]), "out of sequence"),
        (lambda path: (path / "rows-000000000000 (copy).parquet").touch(), "not one of the"),
    ],
)
def test_a_damaged_store_is_refused_and_left_intact(tmp_path, small_batches, damage, cause):
    run(n=200, store=tmp_path)
    damage(tmp_path)
    before = contents(tmp_path)
    for attempt in (lambda: run(n=300, store=tmp_path), lambda: bc.load_study(tmp_path)):
        with pytest.raises(bc.InputError, match=cause):
            attempt()
    assert contents(tmp_path) == before


def test_another_model_is_refused_and_left_intact(tmp_path):
    run(n=10, store=tmp_path)
    before = contents(tmp_path)
    for change in ({"seed": 4}, {"grid": bc.Grid(8, 2, 0.5)}, {"method": bc.ExtendedPrandtl()}):
        with pytest.raises(bc.InputError, match=f"another model: its {next(iter(change))}"):
            run(n=20, store=tmp_path, **change)
    with pytest.raises(bc.InputError, match="another model"):
        run(n=20, seed=4).save(tmp_path)
    assert contents(tmp_path) == before


def test_a_full_disk_loses_no_finished_batch(tmp_path, small_batches, monkeypatch):
    run(n=30, store=tmp_path)
    before = contents(tmp_path)

    def full(descriptor):
        os.ftruncate(descriptor, 100)
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        with pytest.raises(OSError, match=r"No space.*30 rows stored so far are intact"):
            run(n=300, store=tmp_path)
    assert contents(tmp_path) == before
    assert run(n=300, store=tmp_path).table.equals(run(n=300).table)


@pytest.mark.filterwarnings("ignore:the store .* was begun by")
def test_a_store_of_format_1_opens_and_extends(tmp_path):
    """These files are never to be regenerated: they stand for what users have stored."""
    path = shutil.copytree(Path(__file__).parent / "stores" / "format_1", tmp_path / "store")
    study = bc.load_study(path)
    assert study.table.equals(pl.read_parquet(path / "*.parquet"))
    assert (study.n, study.seed, study.case.soil) == (12, 3, namespace["soil"])
    assert study.realization(11).pressure == pytest.approx(study.table["pressure"][11], rel=1e-7)
    assert run(n=15, store=path).table.head(12).equals(study.table)


@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.parametrize("start", ["threads", "fork", "spawn"])
def test_pools_give_the_same_table_after_threads_were_used(start, tmp_path):
    expected = run(n=3000, threads=2).table
    context = start != "threads" and multiprocessing.get_context(start)
    with ProcessPoolExecutor(2, context) if context else ThreadPoolExecutor(2) as pool:
        assert run(n=3000, threads=2, executor=pool, store=tmp_path).table.equals(expected)
        # Only a worker, with a ground in hand, finds this.
        void, method = bc.Soil(bc.Profile([0, 1, 1], [20, 20, 0])), bc.FiniteElement()
        with (
            warnings.catch_warnings(action="ignore"),
            pytest.raises(bc.InputError, match="above 0"),
        ):
            bc.monte_carlo(bc.Footing(1), void, n=2, seed=1, method=method, executor=pool)


def test_a_dask_cluster_gives_the_same_table_when_a_worker_is_killed(tmp_path, monkeypatch):
    monkeypatch.setattr(batches, "MOST_ROWS", 500)
    expected, killed_at = run(n=30_000).table, []
    local = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 100}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        Client(cluster) as client,
    ):
        assert run(n=2000, executor=client).table.equals(expected.head(2000))
        victim = min(client.run(os.getpid).values())

        def kill_midway():
            deadline = time.monotonic() + 60
            while stored_rows(tmp_path) < 2000 and time.monotonic() < deadline:
                time.sleep(0.005)
            os.kill(victim, signal.SIGKILL)
            killed_at.append(stored_rows(tmp_path))

        killer = threading.Thread(target=kill_midway)
        killer.start()
        table = run(n=30_000, executor=client, store=tmp_path).table
        killer.join()
    assert 0 < killed_at[0] < 30_000
    assert table.equals(expected)
