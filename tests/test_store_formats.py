"""Stores of each format open and resume, and those of format 1 keep their own rules."""

import dataclasses
import json
import pickle
import shutil
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import bearcap as bc
from bearcap.case_file import PARTS, read_case
from bearcap.cli import main
from stored_calls import CALLS, CLAY, ROWS, SWEEP, THIN_CALLS

STORES = Path(__file__).parent / "stores"
# What a new store would correct in each.
CORRECTED = {
    "clay": [],
    "seam": ["takes tension", "average out the profile"],
    "crust": ["grid is closed"],
}
each_store = pytest.mark.parametrize("name", CALLS)
pytestmark = pytest.mark.filterwarnings("ignore::bearcap.ModelWarning")


@pytest.fixture
def copied(tmp_path):
    return lambda name: shutil.copytree(STORES / name, tmp_path / name)


def released_table(name):
    return pl.read_parquet(STORES / f"format_1_{name}_longer.parquet")


def assert_overlap(table, other, prefix=""):
    lower, upper = f"{prefix}lower", f"{prefix}upper"
    assert ((table[lower] <= other[upper]) & (other[lower] <= table[upper])).all(ignore_nulls=False)


def assert_as_released(table, released):
    assert table.schema == released.schema
    if released["lower"].has_nulls():
        assert_frame_equal(table, released, rel_tol=1e-9)
    else:
        assert_overlap(table, released)


def with_rule_warnings(call):
    with warnings.catch_warnings(record=True, action="always") as caught:
        study = call()
    return study, [str(each.message) for each in caught if "old rules" in str(each.message)]


@each_store
def test_format_1_opens_resumes_and_extends_as_released(name, copied):
    path, released = copied(f"format_1_{name}"), released_table(name)
    for call, rows in [
        (lambda: bc.load_study(path), ROWS),
        (lambda: CALLS[name](n=ROWS, store=path), ROWS),
        (lambda: CALLS[name](n=ROWS + 2, store=path), ROWS + 2),
    ]:
        study, issued = with_rule_warnings(call)
        assert study.table.head(ROWS).equals(released.head(ROWS))
        assert_as_released(study.table, released.head(rows))
        assert (study.case.footing.tension, study.case.grid.open) == (True, False)
        assert len(issued) == bool(CORRECTED[name])
        assert all(cause in issued[0] for cause in CORRECTED[name])
        assert set(issued) <= set(study.warnings)
    assert (path / "_study.json").read_bytes() == (STORES / path.name / "_study.json").read_bytes()
    ground = np.load(STORES / f"format_1_{name}_ground.npy")
    assert study.ground(ROWS + 1).cohesion == pytest.approx(ground, rel=1e-12)
    assert study.realization(0).pressure == pytest.approx(released["pressure"][0], rel=0.06)


def test_a_new_study_of_the_seam_is_corrected():
    """So the rows that the tests here take for the release's are not simply today's."""
    new, released = CALLS["seam"](n=ROWS).table, released_table("seam")
    assert (new["upper"] < released["lower"][:ROWS]).all()
    assert new.columns[: released.width] == released.columns


def test_a_copy_a_pickle_and_a_worker_keep_the_old_rules(copied, tmp_path):
    study, released = bc.load_study(copied("format_1_seam")), released_table("seam")
    pickle.loads(pickle.dumps(study)).save(tmp_path / "copy")
    copy, issued = with_rule_warnings(lambda: bc.load_study(tmp_path / "copy"))
    assert (copy.case, len(issued)) == (study.case, 1)
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        longer = CALLS["seam"](n=ROWS + 2, store=tmp_path / "copy", executor=pool)
    assert_as_released(longer.table, released)


def test_saving_never_mixes_rows_of_two_kinds(copied, tmp_path):
    path, new = copied("format_1_seam"), CALLS["seam"](n=ROWS + 2)
    _, issued = with_rule_warnings(lambda: new.save(path))
    assert len(issued) == 1
    assert_as_released(bc.load_study(path).table, released_table("seam"))
    CALLS["seam"](n=1, store=tmp_path / "new")
    with pytest.raises(bc.InputError, match="newer rules"):
        bc.load_study(path).save(tmp_path / "new")


def test_only_a_grid_that_came_from_the_default_is_taken_as_closed(copied):
    path, usual = copied("format_1_clay"), bc.default_grid(bc.Footing(1), bc.Soil(30))
    refined = dataclasses.replace(bc.default_grid(bc.Footing(2), CLAY), width=8, depth=4)
    for grid in (usual, refined):
        study = CALLS["clay"](n=ROWS + 2, store=path, grid=grid)
        assert_as_released(study.table, released_table("clay"))
    for grid in (bc.Grid(8, 4, 0.25, open=True), dataclasses.replace(usual, cell=0.125)):
        with pytest.raises(bc.InputError, match="another model: its grid"):
            CALLS["clay"](n=ROWS + 2, store=path, grid=grid)


def test_a_sweep_finds_its_stores_of_format_1(copied):
    path, labels = copied("format_1_sweep"), ["footing", "soil"]
    table = SWEEP(n=ROWS + 2, store=path)
    assert_as_released(table.drop(labels), released_table("sweep").drop(labels))
    assert [bc.load_study(folder).n for folder in path.iterdir()] == [ROWS + 2] * 2


def test_the_command_resumes_format_1_and_reports_its_rules(copied, tmp_path, capsys):
    path, case = copied("format_1_crust"), tmp_path / "crust.toml"
    case.write_text(f"""format = 1
        footing.width = 1
        study = {{ n = {ROWS + 2}, seed = 3 }}
        [soil.cohesion]
        type = "Lognormal"
        mean = {{ type = "Profile", depths = [0, 1.5, 1.5], values = [100, 100, 10] }}
        cov = 0.2
        correlation = {{ type = "Markov", theta_x = 10, theta_z = 2 }}""")
    assert main(["run", str(case), "--store", str(path), "--no-bracket"]) == 0
    assert_as_released(bc.load_study(path).table, released_table("crust"))
    assert "old rules" in capsys.readouterr().err
    assert "old rules" in (tmp_path / "crust_results" / "report.html").read_text("utf-8")


def test_format_2_opens_and_extends(copied):
    """It is the study of cases/format_2.toml, and is never to be written again."""
    path, case = copied("format_2"), read_case(Path(__file__).parent / "cases" / "format_2.toml")
    assert json.loads((path / "_study.json").read_bytes())["format"] == 2
    stored, parts = bc.load_study(path), {part: getattr(case, part) for part in PARTS}
    assert stored.case == bc.Case(**parts)
    assert stored.table.equals(pl.read_parquet(path / "*.parquet"))
    longer, fresh = (bc.monte_carlo(**parts, n=3, seed=1, store=at).table for at in (path, None))
    assert longer.head(2).select(stored.table.columns).equals(stored.table)
    assert_overlap(longer, fresh, "multiplier_")


@pytest.mark.parametrize("name", THIN_CALLS)
def test_format_2_keeps_its_thin_layers_on_the_grid(name, copied, tmp_path):
    path, call = copied(f"format_2_thin_{name}"), THIN_CALLS[name]
    released = pl.read_parquet(STORES / f"format_2_thin_{name}_longer.parquet")
    study, issued = with_rule_warnings(lambda: bc.load_study(path))
    # The layer's old grid was fine enough for it.
    assert len(issued) == (name == "seam")
    assert study.realization(0).pressure == pytest.approx(released["pressure"][0], rel=1e-9)
    new = call(n=ROWS + 1)
    assert new.table["pressure"][0] != pytest.approx(released["pressure"][0], rel=1e-4)
    study.save(tmp_path / "copy")
    new.save(path)
    bc.upgrade_store(path)
    for folder in (path, tmp_path / "copy"):
        assert_as_released(call(n=ROWS + 2, store=folder).table, released)


def test_format_2_opens_where_its_ground_has_no_default_grid(tmp_path):
    falling = bc.Soil(bc.Lognormal(bc.Linear(30, -12), 0.2, bc.Markov(5)))
    site = bc.Strata([bc.Layer(0, bc.Soil(30)), bc.Layer(0.5, falling)])
    with pytest.raises(bc.InputError, match=r"mean|cohesion"):
        bc.default_grid(bc.Footing(1), site)
    study = bc.monte_carlo(
        bc.Footing(1), site, n=2, seed=1, grid=bc.Grid(6, 1, 0.5), store=tmp_path
    )
    keys = json.loads((tmp_path / "_study.json").read_bytes())
    older = {key: keys[key] for key in ("bearcap", "seed", "model")} | {"format": 2}
    (tmp_path / "_study.json").write_text(json.dumps(older))
    assert bc.load_study(tmp_path).table.equals(study.table)


def test_format_3_opens_and_extends(copied):
    """This call wrote it with n=6, and it is never to be written again."""
    upper = bc.Lognormal(30, 0.2, bc.Markov(4, 1), mean_cov=0.1)
    lower = bc.Bounded(5, 60, 25, 0.25, bc.SquaredExponential(3, 1))
    site = bc.Strata([bc.Layer(0, bc.Soil(upper), name="crust"), bc.Layer(1, bc.Soil(lower))])
    grid, method = bc.Grid(12, 4, 0.25, open=True), bc.ExtendedPrandtl(step=0.1)
    run = partial(bc.monte_carlo, bc.Footing(2), site, seed=5, grid=grid, method=method)
    path = copied("format_3")
    assert json.loads((path / "_study.json").read_bytes())["format"] == 3
    stored = bc.load_study(path)
    assert stored.table.equals(pl.read_parquet(path / "*.parquet"))
    assert stored.realization(5).pressure == pytest.approx(stored.table["pressure"][5], rel=1e-9)
    longer = run(n=9, store=path).table
    assert longer.head(6).equals(stored.table)
    assert_frame_equal(longer, run(n=9).table, rel_tol=1e-9)


def test_format_1_upgraded_to_3_opens_and_extends_as_released(copied):
    """`upgrade_store` made it of format_1_clay, and it is never to be written again."""
    path = copied("format_3_upgraded")
    assert bc.load_study(path).table.equals(released_table("clay").head(ROWS))
    assert_as_released(CALLS["clay"](n=ROWS + 2, store=path).table, released_table("clay"))
