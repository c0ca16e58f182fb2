"""Bad input is refused with its cause, and reasonable input of any form works."""

import dataclasses
import pickle

import numpy as np
import pytest

import bearcap as bc

FOOTING, METHOD = bc.Footing(1), bc.ExtendedPrandtl(step=0.1)
GRID = bc.Grid(8, 4, 0.25)
FIELD = bc.Lognormal(20, 0.25, bc.Markov(1))
CLAY = bc.Soil(FIELD)


def ground(cohesion, **options):
    return bc.Ground(cohesion, cell=0.25, **options)


def study(**options):
    return bc.monte_carlo(FOOTING, CLAY, **{"n": 2, "seed": 1, "grid": GRID} | options)


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: ground([[1, np.nan]]), r"cohesion\[0, 1\].*nan"),
        (lambda: ground([[1], [-2]]), r"cohesion\[1, 0\].*at least 0.*-2"),
        (lambda: ground(np.empty((0, 4))), "empty"),
        (lambda: ground([1, 2]), r"shape \(nz, nx\)"),
        (lambda: ground([[1, 2], [3]]), "equal length"),
        (lambda: ground([["1"]]), "real numbers"),
        (lambda: ground([[1j]]), "real numbers"),
        (lambda: ground([[1, None]]), "nan"),
        (lambda: ground(np.ma.masked_equal([[1, 2]], 2)), "masked"),
        (lambda: ground([[1e300]]), "at most"),
        (lambda: ground([[1, 2]], friction=[1, 2]), "friction.*shape"),
        (lambda: ground([[1]], friction=90), "below 90"),
        (lambda: ground(np.broadcast_to(1.0, (10**6, 10**6))), "memory"),
        (lambda: bc.Grid(1e4, 1e4, 0.01), "memory"),
        (lambda: bc.Grid(8, 4, 0.3), "whole number of cells.*8.1"),
        (lambda: bc.Grid(1e6, 1, 1), "memory"),
        (lambda: bc.Grid(8, 4, 0), "cell"),
        (lambda: bc.Footing(-1), "width.*-1"),
        (lambda: bc.Footing(True), "width"),
        (lambda: bc.Footing(1, base="ruff"), "'rough', 'smooth'"),
        (lambda: bc.Footing(1, sway="no"), "True or False"),
        (lambda: bc.Soil(np.ones((2, 2))), "Ground"),
        (lambda: bc.Soil(20, friction=95), "below 90"),
        (lambda: bc.Soil(20, unit_weight=float("inf")), "unit_weight"),
        (lambda: bc.Soil(FIELD, cross_correlation=0.5), "both random"),
        (lambda: bc.Soil(20, friction=bc.Bounded(5, 95, 30, 0.1, bc.Markov(1))), "upper bound"),
        (lambda: bc.Soil(bc.Linear(6, -2)).realize(GRID, seed=0), "negative.*3 m"),
        (lambda: bc.Lognormal(0, 0.2, bc.Markov(1)), "mean.*above 0"),
        (lambda: bc.Lognormal(20, 25, bc.Markov(1)), "0.25 for 25%"),
        (lambda: bc.Lognormal(20, 0.2, 1.5), "correlation"),
        (lambda: bc.Bounded(10, 30, 40, 0.1, bc.Markov(1)), "mean.*below 30"),
        (lambda: bc.Bounded(10, 30, 20, 0.6, bc.Markov(1)), "cov.*at most 0.48"),
        (lambda: bc.Markov(1, 0), "theta_z"),
        (lambda: bc.Profile([0, 2, 1], [1, 2, 3]), "increasing"),
        (lambda: bc.Profile([0, 1], [1]), "same length"),
        (lambda: bc.Bilinear(10, 6, 1, 2), "decrease.*5"),
        (lambda: FIELD.condition(x=[0, 1], z=[0, 1, 2], values=[1, 2]), "one shape"),
        (lambda: FIELD.condition(x=0, z=1, values=0), "above 0"),
        (lambda: FIELD.condition(x=0, z=1, values=20, noise=5), "coefficient of variation"),
        (lambda: FIELD.sample(GRID, n=10**9, seed=0), "memory"),
        (lambda: bc.capacity(bc.Footing(9), CLAY.realize(GRID, seed=0)), "grid's width of 8"),
        (lambda: bc.capacity(FOOTING, CLAY), "realize"),
        (lambda: bc.capacity(FOOTING, np.ones((4, 4))), "Ground"),
        (lambda: bc.capacity(FOOTING, bc.Soil(1), method=bc.ExtendedPrandtl), "brackets"),
        (lambda: study(n=0), "n must"),
        (lambda: study(n=10**10), "without a store"),
        (lambda: study(seed=-1), "seed"),
        (lambda: study(seed=1.5), "seed"),
        (lambda: study(threads=0), "threads"),
        (lambda: study(executor=4), "executor"),
        (lambda: study(grid=bc.Grid(1, 1, 0.25)), "grid's width"),
        (lambda: study().realization(2), "index"),
    ],
)
def test_refusals(attempt, cause):
    with pytest.raises(bc.InputError, match=cause):
        attempt()


def test_any_kind_of_array_works_and_is_copied():
    whole = np.random.default_rng(0).integers(19, 22, (16, 32))
    spaced = np.repeat(whole, 2, axis=1).astype(float)
    forms = [whole, whole.tolist(), np.asfortranarray(whole), spaced[:, ::2], whole.astype(">f4")]
    grounds = [ground(form) for form in forms]
    spaced[:] = 0
    assert len({bc.capacity(FOOTING, each, method=METHOD).pressure for each in grounds}) == 1
    assert grounds[0].reference_cohesion == whole.mean()
    with pytest.raises(ValueError, match="read-only"):
        grounds[0].cohesion[0, 0] = 1


def test_inputs_are_frozen_comparable_and_picklable():
    soil = bc.Soil(FIELD.condition(x=0, z=[1, 2], values=[20, 30]), friction=bc.Profile([0], [9]))
    assert pickle.loads(pickle.dumps(soil)) == soil
    assert (
        len({bc.Markov(1), bc.Markov(1, 1.0), bc.Spherical(1), bc.Markov(1, separable=True)}) == 3
    )
    with pytest.raises(dataclasses.FrozenInstanceError):
        soil.surcharge = 1


def test_profiles_give_rows_their_exact_means():
    steps = bc.Profile([0.1, 0.1, 0.5, 1], [10, 20, 20, 30])
    assert steps([0, 0.1, 0.75, 9]).tolist() == [10, 20, 25, 30]
    rows = bc.Soil(steps).realize(bc.Grid(1, 1.25, 0.25), seed=0).cohesion[:, 0]
    assert rows == pytest.approx([16, 20, 22.5, 27.5, 30])
    assert bc.Bilinear(30, 2, 1, 5)([0, 5, 8]).tolist() == [30, 20, 23]


def test_the_default_grid_follows_the_footing_the_friction_and_theta():
    paper = bc.Soil(bc.Lognormal(20, 0.25, bc.SquaredExponential(1.5)))
    assert bc.default_grid(FOOTING, paper) == bc.Grid(8, 4, 0.25, open=True)
    assert bc.default_grid(bc.Footing(2), paper) == bc.Grid(16, 8, 0.25, open=True)
    assert bc.default_grid(FOOTING, bc.Soil(FIELD, friction=35)).width > 2 * (0.5 + 5.8)
    assert bc.default_grid(FOOTING, bc.Soil(bc.Linear(1, 10))).cell < 0.05
