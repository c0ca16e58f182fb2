"""Numbers in the wrong unit warn once, where they are typed, and ordinary ones never do."""

import dataclasses
import pickle

import numpy as np
import pytest

import bearcap as bc
from bearcap.case_file import read_case
from bearcap.model.unit_checks import unit_warnings

MARKOV = bc.Markov(10, 2)
CELLS = np.ones((8, 16))
SLIPS = [
    (lambda: bc.Soil(45_000), "like Pa. If so, give 45$"),
    (lambda: bc.Soil(0.04), "like MPa. If so, give 40$"),
    (lambda: bc.Soil(bc.Linear(0, 1500)), "like Pa"),
    (lambda: bc.Soil(bc.Profile([0, 2], [0.02, 0.05])), "like MPa"),
    (lambda: bc.Soil(bc.Lognormal(45_000, 0.3, MARKOV)), "like Pa"),
    (lambda: bc.Soil(0, friction=0.52), "like radians. If so, give 29.79"),
    (lambda: bc.Soil(0, friction=bc.Bounded(0.3, 0.8, 0.52, 0.1, MARKOV)), "like radians"),
    (lambda: bc.Soil(40, unit_weight=1850), "like kg/m³"),
    (lambda: bc.Soil(40, unit_weight=1.85), "like t/m³"),
    (lambda: bc.Soil(40, unit_weight=18_500), "like N/m³"),
    (lambda: bc.Soil(40, unit_weight=120), "like lb/ft³"),
    (lambda: bc.Soil(40, surcharge=18_000), "surcharge .* like Pa"),
    (lambda: bc.Footing(600), "like mm. If so, give 0.6"),
    (lambda: dataclasses.replace(bc.Footing(1), width=600), "like mm"),
    (lambda: bc.Profile([0, 2500, 2500], [100, 100, 5]), "like mm"),
    (lambda: bc.Profile(np.arange(20, 9000, 20), np.full(449, 30)), "like mm"),
    (lambda: bc.Bilinear(50, 0.01, 0.002, 2000), "like mm"),
    (lambda: bc.Grid(8000, 4000, 250), "cell .* like mm"),
    (lambda: bc.Markov(20_000, 1000), "θ .* like mm"),
    (lambda: bc.Markov.from_lengths(9000, 600, convention="gstools"), "θ .* like mm"),
    (lambda: bc.Lognormal(40, 5, MARKOV), "per cent, give 0.05"),
    (lambda: bc.Lognormal(40, 0.3, MARKOV, mean_cov=5), "mean_cov .* per cent"),
    (lambda: bc.Lognormal(40, 0.3, MARKOV).condition(x=0, z=1500, values=30), "like mm"),
    (lambda: bc.GumbelLoad(100, 5), "per cent"),
    (lambda: bc.Ground(40 * CELLS, cell=250), "cell .* like mm"),
    (lambda: bc.Ground(45_000 * CELLS, cell=0.25), "like Pa"),
    (lambda: bc.Ground(0.04 * CELLS, cell=0.25), "like MPa"),
    (lambda: bc.Ground(5 * CELLS, cell=0.25, friction=0.52 * CELLS), "like radians"),
]
ORDINARY = [
    lambda: bc.Soil(bc.Linear(0, 1.5)),
    lambda: bc.Soil(bc.Linear(0.01, 1)),
    lambda: bc.Soil(bc.Profile([0, 10], [0.05, 15])),
    lambda: bc.Soil(bc.Profile([0, 2, 2, 1000], [20, 20, 20_000, 20_000])),
    lambda: bc.Soil(1, unit_weight=1.5),
    lambda: bc.Soil(0.05, friction=30, unit_weight=18),
    lambda: bc.Soil(0, friction=1, unit_weight=1),
    lambda: bc.Soil(0, friction=30, unit_weight=2),
    lambda: bc.Soil(5000, unit_weight=26, surcharge=400),
    lambda: bc.Soil(bc.Lognormal(1, 1, bc.Markov(1e6))),
    lambda: bc.Soil(bc.Lognormal(40, 0.3, bc.Markov(5000, 1))),
]


@pytest.mark.parametrize(("make", "words"), SLIPS)
def test_a_slip_warns_once_at_the_users_line(make, words):
    with pytest.warns(bc.ModelWarning, match=words) as caught:
        make()
    assert [(each.filename, each.lineno) for each in caught] == [
        (__file__, make.__code__.co_firstlineno)
    ]


@pytest.mark.parametrize("make", ORDINARY)
def test_ordinary_soil_has_no_unit_warnings(make):
    assert unit_warnings(make()) == []


def test_a_raft_and_its_grid_have_no_unit_warnings():
    assert unit_warnings(bc.Case(bc.Footing(100), bc.Soil(40))) == []


def test_a_realisation_is_judged_by_its_model():
    rock = bc.Soil(bc.Lognormal(9000, 0.3, MARKOV))
    assert unit_warnings(rock.realize(bc.Grid(40, 20, 1), seed=1)) == []


def test_results_list_a_unit_warning_and_do_not_issue_it_again(tmp_path):
    with pytest.warns(bc.ModelWarning) as caught:
        soil = bc.Soil(bc.Lognormal(45_000, 0.1, MARKOV))
    with pytest.warns(bc.ModelWarning):
        fixed = bc.Soil(45_000)
    footing = bc.Footing(1)
    study = bc.monte_carlo(footing, soil, n=4, seed=1, store=tmp_path / "study")
    results = [
        study,
        bc.load_study(tmp_path / "study"),
        study.realization(0),
        pickle.loads(pickle.dumps(study.realization(1))),
        bc.capacity(footing, fixed, method=bc.SlipCircle()),
        bc.reliability(footing, fixed, load=100, seed=1, gap=0.05),
        bc.required_width(fixed, load=1e5, beta=3, seed=1, gap=0.05),
    ]
    assert {result.warnings for result in results} == {(str(caught[0].message),)}


def test_a_case_file_warns_once(tmp_path):
    path = tmp_path / "case.toml"
    path.write_text("[footing]\nwidth = 600\n[soil]\ncohesion = 40\n")
    with pytest.warns(bc.ModelWarning, match="like mm") as caught:
        read_case(path)
    assert len(caught) == 1
