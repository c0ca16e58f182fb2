"""Too much is refused before the work, long work is foretold, and a sweep's labels differ."""

import dataclasses
import itertools
import re

import numpy as np
import openpyxl
import polars as pl
import pytest

import bearcap as bc
from bearcap import _core
from bearcap.cli import main
from bearcap.studies import batches

pytestmark = pytest.mark.filterwarnings("ignore::bearcap.ModelWarning")

FOOTING, GRID, METHOD = bc.Footing(1), bc.Grid(6, 2, 0.5), bc.ExtendedPrandtl(step=0.1)
RANDOM = """study = { n = 1_048_576, seed = 1 }
    [soil.cohesion]
    type = "Lognormal"
    mean = 20
    cov = 0.2
    correlation = { type = "Markov", theta_x = 3 }
"""
HUGE = "grid = { width = 50, depth = 50, cell = 0.01 }\n"


def clay(mean):
    return bc.Case(FOOTING, bc.Soil(bc.Lognormal(mean, 0.25, bc.Markov(2))), GRID, METHOD)


def study(n, **options):
    return bc.monte_carlo(FOOTING, clay(20).soil, n=n, seed=1, grid=GRID, method=METHOD, **options)


@pytest.fixture
def no_work(monkeypatch):
    for name in ("GaussianField", "Sampler"):
        monkeypatch.setattr(_core.field, name, lambda *_: pytest.fail("the work was begun"))


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (f"footing.width = 1\n{RANDOM}", ["--table", "xlsx"], "a sheet holds 1,048,575 rows"),
        (
            f"footing.width = 1\n{HUGE}soil = {{ cohesion = 5, friction = 30 }}\n"
            "method.type = 'ExtendedPrandtl'",
            [],
            "needs friction=0",
        ),
        (
            f"footing.width = 1\n{HUGE}soil.cohesion = 20\nactions.vertical = 9\n"
            "method.type = 'FiniteElement'",
            [],
            "cannot treat actions",
        ),
        (f"footing.width = 60\n{HUGE}soil.cohesion = 20", [], "less than the grid's width"),
        (f"footing.width = 45\n{HUGE}{RANDOM}", [], "no extended Prandtl mechanism fits"),
    ],
)
def test_the_command_refuses_before_any_work(text, options, cause, saved, no_work, capsys):
    assert main(["run", str(saved(text, "case.toml")), *options]) == 2
    assert cause in capsys.readouterr().err


def test_a_refused_grid_leaves_no_store_in_the_way_of_a_better_one(tmp_path):
    with pytest.raises(bc.InputError, match="fits the grid"):
        bc.monte_carlo(
            FOOTING, clay(20).soil, n=2, seed=1, grid=bc.Grid(6, 0.5, 0.5), store=tmp_path
        )
    assert study(2, store=tmp_path).n == 2


@pytest.mark.parametrize(
    ("over", "n", "cause"),
    [
        (dict.fromkeys("abc", range(1000)), 1, "1,000,000,000 combinations"),
        ({"a": itertools.repeat(1)}, 1, "at least 1,000,001 combinations"),
        ({"a": range(1000)}, 10**6, "too large for memory"),
        ({"a": range(1000)}, 0, "n must be"),
    ],
)
def test_a_sweep_that_cannot_end_is_refused_before_any_case_is_made(over, n, cause):
    with pytest.raises(bc.InputError, match=cause):
        bc.sweep(lambda **_: pytest.fail("a case was made"), over, n=n, seed=1)


def test_a_sweeps_last_store_is_checked_before_its_first_study(tmp_path):
    bc.sweep(lambda footing: clay(20), {"footing": [bc.Footing(2)]}, n=2, seed=1, store=tmp_path)
    over = {"footing": [bc.Footing(1), bc.Footing(2)]}
    with pytest.raises(bc.InputError, match="another model: its soil"):
        bc.sweep(lambda footing: clay(30), over, n=2, seed=1, store=tmp_path)
    assert len(list(tmp_path.iterdir())) == 1


def test_a_sheet_loses_no_column_and_takes_no_markup(tmp_path):
    wide = pl.DataFrame({f"c{number}": [1] for number in range(16_385)})
    with pytest.raises(bc.InputError, match="16,384 columns"):
        bc.export_table(wide, tmp_path / "wide.xlsx")
    markup = "<r><t>bold</t></r>"
    bc.export_table(pl.DataFrame({"name": [markup]}), tmp_path / "table.xlsx")
    assert openpyxl.load_workbook(tmp_path / "table.xlsx").active["A2"].value == markup


@dataclasses.dataclass
class Terse:
    hidden: int = dataclasses.field(repr=False)


def long_array(middle):
    return np.r_[np.zeros(1000), middle, np.zeros(1000)]


def conditioned(value):
    return clay(20).soil.cohesion.condition(x=0, z=1, values=value)


@pytest.mark.parametrize(
    "values",
    [
        [long_array(1), long_array(2)],
        [np.array([1.0]), np.array([1 + 1e-12])],
        [conditioned(15), conditioned(25)],
        [Terse(1), Terse(2)],
        [lambda: 1, lambda: 2],
        [1, "1"],
        [1, True],
        [float(2**53), 2**53 + 1],
        [(1, 2), "(1, 2)"],
    ],
    ids=lambda values: type(values[1]).__name__,
)
def test_values_that_look_alike_keep_their_own_labels_and_stores(values, tmp_path):
    def make_case(value):
        return clay(10 if value is values[0] else 30)

    table = bc.sweep(make_case, {"value": values}, n=2, seed=1, store=tmp_path)
    assert table["value"].n_unique() == 2
    weak, strong = table.partition_by("value")
    assert strong["pressure"].to_numpy() == pytest.approx(3 * weak["pressure"].to_numpy())
    assert bc.sweep(make_case, {"value": values}, n=2, seed=1, store=tmp_path).equals(table)
    assert len(list(tmp_path.iterdir())) == 2


def test_a_value_finds_its_store_among_others_of_its_name(tmp_path):
    def swept(*hidden):
        over = {"value": [Terse(each) for each in hidden]}
        return bc.sweep(lambda value: clay(value.hidden), over, n=2, seed=1, store=tmp_path)

    weak, strong = swept(10), swept(30)
    assert swept(30, 10)["pressure"].to_list() == [*strong["pressure"], *weak["pressure"]]
    assert len(list(tmp_path.iterdir())) == 2


def test_plain_values_stay_plain_labels():
    over = {"mean": [10, 12.5, 10.0], "name": ["a", None]}
    table = bc.sweep(lambda mean, name: clay(mean), over, n=1, seed=1)
    assert table.select("mean", "name").rows() == list(itertools.product(*over.values()))


@pytest.fixture
def a_second_a_row(monkeypatch):
    solve = batches.solve_range

    def slowly(*arguments):
        solved = solve(*arguments)
        return solved._replace(seconds=float(len(solved.indices)))

    monkeypatch.setattr(batches, "solve_range", slowly)


def test_a_long_study_tells_its_time_once_on_a_pipe(a_second_a_row, capsys, tmp_path):
    study(10, store=tmp_path, threads=1)
    study(200, threads=1, progress=False)
    assert capsys.readouterr() == ("", "")
    study(194, store=tmp_path, threads=1)
    out, err = capsys.readouterr()
    assert out == ""
    assert re.fullmatch(r"bearcap: 180 realisations to go, .* about 3 minutes .*\n", err)


def test_a_sweep_of_short_studies_tells_its_whole_time_once(a_second_a_row, capsys):
    bc.sweep(clay, {"mean": range(10, 16)}, n=12, seed=1, threads=1)
    assert re.fullmatch(
        r"bearcap: 68 realisations to go, .* 70 seconds .*\n", capsys.readouterr().err
    )
