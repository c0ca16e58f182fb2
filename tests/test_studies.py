import csv
import math

import numpy as np
import openpyxl
import polars as pl
import pytest
from scipy import stats

import bearcap as bc

pytestmark = pytest.mark.filterwarnings("ignore:.*touches the edge")

FOOTING, METHOD = bc.Footing(2), bc.ExtendedPrandtl(step=0.1)
GRID = bc.Grid(8, 4, 0.5)
# With so large a θ each ground is uniform, and its pressure is exactly lognormal.
UNIFORM = bc.Soil(bc.Lognormal(20, 0.25, bc.SquaredExponential(1e7)))
SIGMA = math.sqrt(math.log1p(0.25**2))
EXACT = stats.lognorm(SIGMA, scale=20 * (2 + math.pi) * math.exp(-(SIGMA**2) / 2))


@pytest.fixture(scope="module")
def study():
    return bc.monte_carlo(FOOTING, UNIFORM, n=20_000, seed=1, grid=GRID, method=METHOD)


def test_the_table(study):
    table = study.table
    assert table.columns[:7] == ["index", "pressure", "load", "factor", "lower", "upper", "status"]
    assert table["index"].to_list() == list(range(20_000))
    assert table["lower"].null_count() == len(table)
    assert table["status"].unique().to_list() == ["ok"]
    row, again = table.row(17, named=True), study.realization(17)
    assert np.array_equal(again.ground.cohesion, UNIFORM.realize(GRID, seed=1, index=17).cohesion)
    for name in ("pressure", "load", "factor", "upper"):
        assert row[name] == pytest.approx(getattr(again, name), rel=1e-12)


def test_statistics_against_the_exact_distribution(study):
    assert study.quantile([0.1, 0.5]) == pytest.approx(EXACT.ppf([0.1, 0.5]), rel=0.01)
    with pytest.warns(bc.ModelWarning, match=r"upper bounds.*study\.bracket\(\)"):
        assert study.characteristic_value() == pytest.approx(EXACT.ppf(0.05), rel=0.012)
    assert study.quantile(0.5, of="load") == 2 * study.quantile(0.5)
    fit = study.fit_lognormal()
    assert (fit.mean, fit.cov) == pytest.approx((EXACT.mean(), 0.25), rel=0.015)
    summary = study.summary().statistics.row(0, named=True)
    assert (summary["mean"], summary["sd"]) == pytest.approx((EXACT.mean(), EXACT.std()), rel=0.02)
    with pytest.raises(bc.InputError, match="has values"):
        study.quantile(0.5, of="lower")


def test_failure_probability(study):
    def count(load):
        with pytest.warns(bc.ModelWarning, match="upper bounds.*reliability"):
            return study.failure_probability(load)

    counted = count(2 * EXACT.ppf(0.02))
    exact = stats.binomtest(counted.failures, 20_000).proportion_ci()
    assert counted.interval == pytest.approx(tuple(exact))
    assert counted.probability == pytest.approx(0.02, abs=0.004)
    assert "underestimate" in repr(counted)
    none = count(10)
    assert none.failures == 0
    assert none.probability == none.interval[1] == pytest.approx(1 - 0.025 ** (1 / 20_000))
    assert "no failures; under" in repr(none)
    assert count(1e4).probability == 1


def test_a_count_without_bounds_says_so():
    study = bc.monte_carlo(FOOTING, UNIFORM, n=4, seed=1, grid=GRID, method=bc.SlipCircle())
    with pytest.warns(bc.ModelWarning, match="no bounds"):
        counted = study.failure_probability(100)
    assert (counted.is_safe, counted.underestimate) == (False, False)
    assert "no bounds" in repr(counted)


@pytest.mark.parametrize(
    ("mean", "excess"),
    [
        # The profile carries exactly 2.5 kPa, and its top row alone (2 + π) · 1.25 kPa.
        (bc.Linear(0, 5), r"2\d\d%"),
        (bc.Profile([0, 0.6, 0.6, 0.7, 0.7], [40, 40, 2, 2, 40]), r"\d\d%"),
    ],
)
def test_rows_that_hide_a_weakness_warn(mean, excess):
    soil = bc.Soil(bc.Lognormal(mean, 0.1, bc.Markov(5)))
    with pytest.warns(bc.ModelWarning, match=f"by about {excess}"):
        study = bc.monte_carlo(FOOTING, soil, n=2, seed=1, grid=GRID)
    assert "average out" in repr(study)
    assert study.table["upper"].null_count() == 2
    # Limit analysis takes the profile itself, so it fails under a load that the rows would carry.
    load = 1.02 * FOOTING.width * bc.capacity(FOOTING, bc.Soil(mean)).upper
    with pytest.warns(bc.ModelWarning, match="average out"):
        in_rows = bc.capacity(FOOTING, bc.Soil(mean).realize(GRID, seed=0), method=METHOD)
    assert in_rows.load > load
    assert bc.reliability(FOOTING, bc.Soil(mean), load=load, seed=1, grid=GRID).interval == (1, 1)


@pytest.mark.parametrize(
    "mean",
    [
        bc.Linear(20, 5),
        bc.Linear(20, -4.9),
        bc.Profile([0, 1, 1], [40, 40, 10]),
        bc.Profile([0, 3.2, 3.2], [10, 10, 40]),
    ],
)
@pytest.mark.filterwarnings("ignore:the grid's fixed walls hide")
def test_rows_that_hide_nothing_do_not_warn(mean):
    study = bc.monte_carlo(FOOTING, bc.Soil(mean), n=1, seed=1, grid=GRID)
    assert "average out" not in repr(study)


def test_one_mechanism_can_be_laid_over_another(study):
    result = study.realization(0)
    circle = bc.capacity(FOOTING, result.ground, method=bc.SlipCircle())
    assert "By the slip circle" in result.plot(overlay=[circle], zoom=True).to_json()


def test_results_say_what_they_are(study):
    for shown in (study, study.summary(), study.realization(0)):
        for text in (repr(shown), shown._repr_html_()):
            assert "ultimate and unfactored" in text
            assert "upper bound" in text


def test_charts_are_valid_small_and_at_true_scale(study):
    assert len(study.plot().to_json()) < 100_000
    chart = study.realization(0).plot().to_dict()
    encoding = chart["layer"][0]["encoding"]
    across, down = (np.ptp(encoding[axis]["scale"]["domain"]) for axis in "xy")
    assert chart["width"] / across == pytest.approx(chart["height"] / down)
    fine = bc.Grid(8, 4, 0.01)
    assert len(UNIFORM.cohesion.plot(fine, seed=0).to_json(indent=None)) < 1_000_000
    assert len(UNIFORM.cohesion.plot_correlation(GRID, seed=0).to_dict()["layer"]) == 2


def clay(mean, label="plain"):
    return bc.Case(FOOTING, bc.Soil(bc.Lognormal(mean, 0.25, bc.Markov(2))), GRID, METHOD)


def test_a_sweep_has_common_random_numbers_and_resumes(tmp_path):
    over = {"mean": np.array([10, 30]), "label": ["a/b", "A/b"]}
    table = bc.sweep(clay, over, n=20, seed=1, store=tmp_path)
    assert table.columns[:3] == ["mean", "label", "index"]
    weak, strong = (table.filter(mean=mean)["pressure"].to_numpy() for mean in (10, 30))
    assert strong == pytest.approx(3 * weak)
    assert len(list(tmp_path.iterdir())) == 4
    longer = bc.sweep(clay, over | {"mean": [10.0, 30.0]}, n=30, seed=1, store=tmp_path)
    assert longer["pressure"].equals(bc.sweep(clay, over, n=30, seed=1)["pressure"])
    assert len(list(tmp_path.iterdir())) == 4


@pytest.mark.parametrize(
    ("over", "cause"),
    [({"mean": []}, "one or more"), ({"load": [1]}, "column"), ({"mean": [20, -1]}, "mean")],
)
def test_a_bad_sweep_is_refused_before_any_work(over, cause, tmp_path):
    with pytest.raises(bc.InputError, match=cause):
        bc.sweep(clay, over, n=5, seed=1, store=tmp_path)
    assert not list(tmp_path.iterdir())


def test_a_parameter_may_share_its_name_with_a_methods_column():
    table = bc.sweep(lambda tip_z: clay(tip_z), {"tip_z": [20]}, n=2, seed=1)
    assert table["tip_z"].to_list() == [20, 20]
    assert (table["tip_z_result"] <= 2).all()


def test_text_stays_text_in_exports(tmp_path):
    labels = ["=1+1", "{=SUM(A1)}", "@here", "-2", "https://example.org", "007", "Chwała"]
    table = pl.DataFrame(
        {"=name": labels, "value": [-1.5, None, math.nan, 1, 2, 3, 4]}, strict=False
    )
    bc.export_table(table, tmp_path / "table.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "table.xlsx").active
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in sheet["A"]] == [
        (text, "s", None) for text in ["=name", *labels]
    ]
    assert sheet["B2"].value == -1.5
    bc.export_table(table, tmp_path / "table.CSV")
    rows = list(csv.reader((tmp_path / "table.CSV").read_text("utf-8-sig").splitlines()))
    assert [row[0] for row in rows] == ["'=name", "'=1+1", labels[1], "'@here", "'-2", *labels[4:]]
    assert rows[1][1] == "-1.5"


def test_exports_are_exact_and_a_refusal_keeps_the_old_file(study, tmp_path):
    study.export(tmp_path / "study.csv")
    assert pl.read_csv(tmp_path / "study.csv", schema=study.table.schema).equals(study.table)
    (tmp_path / "long.xlsx").write_text("old")
    with pytest.raises(bc.InputError, match="Use CSV"):
        bc.export_table(pl.DataFrame({"a": np.zeros(2**20)}), tmp_path / "long.xlsx")
    assert (tmp_path / "long.xlsx").read_text() == "old"
    with pytest.raises(bc.InputError, match="ending"):
        study.export(tmp_path / "study.txt")
