"""The notebooks run, give the verdicts that they were committed with, and fill the scorecard."""

import ast
import importlib

import numpy as np
import pytest
from scipy import stats

import bearcap as bc
from companion import chance
from companion.claims import Claims, as_printed
from companion.data import DATA, NOTEBOOKS
from toolkit import (
    runs_al_shamrani,
    runs_chwala,
    runs_jamshidi_chenari,
    runs_li,
    runs_safety,
    runs_song,
    scorecard,
)
from toolkit.sampled import OTHER_SEEDS
from toolkit.synthetic_site import SyntheticSite

# The number of figures and of tables in each paper, by its notebook's number.
CONTENTS = {"01": (11, 0), "02": (5, 2), "03": (12, 2), "04": (15, 0), "05": (6, 0)}
RUNS = [
    *(run for paper in (runs_li, runs_song, runs_al_shamrani) for run in paper.RUNS),
    *(run for paper in (runs_jamshidi_chenari, runs_chwala) for run in paper.RUNS),
    *(runs_safety.EXCESS, runs_safety.RESTRAINT),
]
# One row of this takes a quarter of a minute.
SLOW_RUNS = {"li_uniform_mesh"}
each_notebook = pytest.mark.parametrize("path", scorecard.NOTEBOOKS, ids=lambda path: path.stem)


def verdicts(notebook):
    claims = scorecard.claims_of(notebook)
    return claims and [(row.item, row.claim, row.verdict) for row in claims.rows]


def pictures(notebook):
    return sum("image/png" in output.get("data", {}) for output in scorecard.outputs(notebook))


@each_notebook
def test_it_runs_to_the_same_verdicts(path):
    committed, fresh = scorecard.read(path), scorecard.execute(path)
    assert verdicts(fresh) == verdicts(committed)
    assert pictures(fresh) == pictures(committed) > 0


@each_notebook
def test_it_is_small_and_has_no_stray_messages(path):
    assert path.stat().st_size < 2e6
    assert not [
        out for out in scorecard.outputs(scorecard.read(path)) if out.get("name") == "stderr"
    ]


@pytest.mark.parametrize("number", CONTENTS)
def test_every_figure_and_table_has_a_verdict(number):
    (path,) = (path for path in scorecard.NOTEBOOKS if path.name.startswith(number))
    figures, tables = CONTENTS[number]
    items = {f"Fig. {k + 1}" for k in range(figures)} | {f"Table {k + 1}" for k in range(tables)}
    assert items <= {item for item, _, _ in verdicts(scorecard.read(path))}


def test_the_scorecard_is_current():
    assert scorecard.PAGE.read_text("utf-8") == scorecard.page(), "run `make notebooks`"


@pytest.mark.parametrize("paper", ["li", "jamshidi_chenari", "chwala"])
def test_other_seeds_change_only_borderline_verdicts(paper):
    claims = importlib.import_module(f"companion.{paper}.verdicts").claims
    first = claims().rows
    pairs = [pair for seed in OTHER_SEEDS for pair in zip(first, claims(seed).rows, strict=True)]
    assert any(one.ours != other.ours for one, other in pairs)
    changed = [one for one, other in pairs if one.verdict != other.verdict]
    assert [row.claim for row in changed if not row.borderline] == []


@pytest.mark.filterwarnings("ignore::bearcap.ModelWarning")
@pytest.mark.parametrize("run", RUNS, ids=lambda run: run.name)
def test_a_stored_run_is_whole_and_its_first_row_is_current(run):
    assert (DATA / "results" / f"{run.name}.parquet").exists(), "run `make results`"
    stored = run.table().row(0, named=True)
    if run.name in SLOW_RUNS or "/" in run.name:
        return
    piece = {name: 1 if name == "n" else value for name, value in run.pieces[0].items()}
    fresh = run.compute(**piece, threads=1).row(0, named=True)
    if fresh.get("lower") is None:
        known = {name: value for name, value in fresh.items() if value is not None}
        assert known == pytest.approx({name: stored[name] for name in known}, rel=0.01)
    else:
        assert max(fresh["lower"], stored["lower"]) <= min(fresh["upper"], stored["upper"])


@pytest.mark.filterwarnings("ignore::bearcap.ModelWarning")
def test_the_count_by_brute_force_is_current():
    fresh = runs_safety.brute_force("rough", seed=100, start=0, threads=None, count=4)
    stored = runs_safety.BRUTE_FORCE.table().filter(case="rough").head(4)
    assert ((fresh["lower"] <= stored["upper"]) & (stored["lower"] <= fresh["upper"])).all()


def test_the_soundings_are_those_of_the_site_that_the_notebook_names(tmp_path):
    site = SyntheticSite(top=0.2, bottom=12, spacing=0.1, gradient=1)
    site.write_cone_tests(tmp_path / "cones.csv", seed=1)
    shipped, fresh = (
        bc.read_site(path).table["qc"].to_numpy()
        for path in (DATA / "soundings" / "synthetic_cones.csv", tmp_path / "cones.csv")
    )
    assert shipped == pytest.approx(fresh, rel=1e-3)


def shipped_sources():
    yield from (path.read_text("utf-8") for path in (NOTEBOOKS / "companion").rglob("*.py"))
    for path in scorecard.NOTEBOOKS:
        cells = scorecard.read(path)["cells"]
        yield from ("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")


def test_what_ships_uses_only_public_names():
    used = set()
    for node in (node for source in shipped_sources() for node in ast.walk(ast.parse(source))):
        if isinstance(node, ast.Import):
            used |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            used |= {f"{node.module}.{alias.name}" for alias in node.names}
        elif isinstance(node, ast.Attribute) and ast.unparse(node.value) == "bc":
            used.add(f"bearcap.{node.attr}")
    ours = {name for name in used if name.startswith(("bearcap.", "toolkit"))}
    assert "bearcap.capacity" in ours
    assert ours - {f"bearcap.{name}" for name in bc.__all__} == set()


def test_the_joint_p_value_is_that_of_chi_squared():
    covariance, observed = [[1, 1.6], [1.6, 4]], np.array([1.0, -0.5])
    repeats = np.random.default_rng(1).multivariate_normal([0, 0], covariance, 40_000)
    expected = stats.chi2.sf(observed @ np.linalg.solve(covariance, observed), 2)
    assert chance.p_value(observed, repeats) == pytest.approx(expected, rel=0.05)


def test_samples_count_the_error_of_their_pool():
    pool = np.random.default_rng(1).normal(size=200)
    means = pool[chance.samples(len(pool), 50)].mean(axis=1)
    assert means.var() == pytest.approx(pool.var() * (1 / 50 + 1 / 200), rel=0.12)


def test_random_claims_are_borderline_near_their_limits():
    claims, texts = Claims("A paper"), {"paper": "", "ours": "", "why": ""}
    for share in (0.01, 0.2, 0.7, 0.99):
        claims.by_frequency("Text", "It rises", share=share, size=100, **texts)
    for p in (0.001, 0.03, 0.24):
        claims.by_p_value("Text", "Its mean", p=p, **texts)
    assert claims.counts() == ["3 (1 borderline)", "4 (2 borderline)", "0", "0", "0"]
    assert [as_printed(48.14, printed) for printed in ("48.2", "48.20")] == [True, False]
