"""Dipping correlations against the formulas of `test_fields`, at rotated lags."""

import math

import numpy as np
import pytest

import bearcap as bc
from bearcap.description import describe, rebuild
from test_conditioning import assert_matches
from test_fields import MODELS, assert_mean

GRID = bc.Grid(3, 1.5, 0.25)
VARIANCE = math.log(1.09)
CLASSES = {
    "squared": (bc.SquaredExponential, {}),
    "separable": (bc.Markov, {"separable": True}),
    "markov": (bc.Markov, {}),
    "spherical": (bc.Spherical, {}),
    "matern": (bc.Matern, {"nu": 1.3}),
}


def dipping(model, theta_x, theta_z, dip):
    kind, options = CLASSES[model]
    return kind(theta_x, theta_z, dip=dip, **options)


def rotated(model, theta_x, theta_z, dip):
    sin, cos = math.sin(math.radians(dip)), math.cos(math.radians(dip))
    formula = MODELS[model][1]
    return lambda x, z: formula((x * cos + z * sin) / theta_x, (z * cos - x * sin) / theta_z)


def between_cells(formula, columns, rows, cell, *, averaged, points=60):
    offsets, weights = np.zeros(1), np.ones(1)
    if averaged:
        nodes, weights = np.polynomial.legendre.leggauss(points)
        offsets = np.concatenate([nodes - 1, nodes + 1]) / 2
        weights = np.tile(weights, 2) / 2 * (1 - abs(offsets))
    return weights @ formula((columns + offsets[:, None]) * cell, (rows + offsets) * cell) @ weights


def scores_of(correlation, grid, n, **options):
    values = bc.Lognormal(20, 0.3, correlation, **options).sample(grid, n=n, seed=1)
    return (np.log(values / 20) + VARIANCE / 2) / math.sqrt(VARIANCE)


def assert_both_diagonals(scores, formula, cell, *, averaged):
    _, rows, columns = scores.shape
    variance = between_cells(formula, 0, 0, cell, averaged=averaged)
    assert_mean((scores**2).mean(axis=(1, 2)), variance)
    for dx, dz in [(1, 0), (0, 1), (1, 1), (3, 1), (4, 4), (columns - 1, rows - 1)]:
        for image, sign in [(scores, 1), (scores[:, :, ::-1], -1)]:
            covariance = between_cells(formula, sign * dx, dz, cell, averaged=averaged)
            differences = image[:, dz:, dx:] - image[:, : rows - dz, : columns - dx]
            assert_mean((differences**2).mean(axis=(1, 2)), 2 * (variance - covariance))


def test_the_long_axis_falls_towards_positive_x():
    correlation = bc.Markov(10, 1, dip=45)
    assert correlation(1, 1) == pytest.approx(math.exp(-2 * math.sqrt(2) / 10))
    assert correlation(-1, 1) == pytest.approx(math.exp(-2 * math.sqrt(2)))


@pytest.mark.parametrize("dip", [-90, -35, 1, 20, 80])
@pytest.mark.parametrize("model", MODELS)
def test_values_and_cell_averages(model, dip):
    correlation, formula = dipping(model, 3, 0.5, dip), rotated(model, 3, 0.5, dip)
    x, z = np.linspace(-4, 4, 21), np.linspace(-2, 2, 21)[:, None]
    assert correlation(x, z) == pytest.approx(formula(x, z), abs=1e-10)
    reduction = between_cells(formula, 0, 0, 0.4, averaged=True, points=150)
    assert correlation.variance_reduction(0.4) == pytest.approx(reduction, rel=2e-5)


@pytest.mark.parametrize("averaged", [False, True])
@pytest.mark.parametrize("setting", [(4, 0.6, 20), (1.5, 0.5, -60)])
@pytest.mark.parametrize("generator", ["cholesky", "circulant"])
@pytest.mark.parametrize("model", MODELS)
def test_both_diagonals_are_recovered(model, generator, setting, averaged):
    scores = scores_of(dipping(model, *setting), GRID, 600, averaged=averaged, generator=generator)
    assert_both_diagonals(scores, rotated(model, *setting), GRID.cell, averaged=averaged)


@pytest.mark.parametrize("setting", [(30, 0.5, 15), (150, 40, -30)])
@pytest.mark.parametrize("model", ["squared", "markov"])
def test_scales_far_beyond_the_grid(model, setting):
    scores = scores_of(dipping(model, *setting), GRID, 400, generator="circulant")
    assert_both_diagonals(scores, rotated(model, *setting), GRID.cell, averaged=False)


def test_a_grid_too_large_for_a_dense_factor():
    grid, setting = bc.Grid(9, 5, 0.05), ("markov", 8, 0.4, 25)
    scores = scores_of(dipping(*setting), grid, 40)
    assert_both_diagonals(scores, rotated(*setting), grid.cell, averaged=False)


@pytest.mark.parametrize("model", ["squared", "markov", "spherical"])
def test_draws_whitened_by_the_dense_covariance_are_white(model):
    grid, setting = bc.Grid(1.5, 1, 0.25), (model, 2, 0.4, 30)
    x, z = (centres.ravel() for centres in np.meshgrid(grid.x, grid.z))
    factor = np.linalg.cholesky(rotated(*setting)(x[:, None] - x, z[:, None] - z))
    scores = scores_of(dipping(*setting), grid, 4000, generator="circulant")
    white = np.linalg.solve(factor, scores.reshape(len(scores), -1).T)
    assert np.cov(white) == pytest.approx(np.eye(x.size), abs=5 * math.sqrt(2 / len(scores)))


@pytest.mark.parametrize("averaged", [False, True])
@pytest.mark.parametrize(("x", "z"), [(-0.375, 0.625), (-0.3, 0.55)])
def test_a_reading_informs_the_cells_along_the_dip(x, z, averaged):
    formula = rotated("markov", 4, 0.6, 25)
    within = ((np.arange(24) + 0.5) / 24 - 0.5) * GRID.cell if averaged else np.zeros(1)
    across, down = (GRID.x - x)[:, None] + within, (GRID.z - z)[:, None] + within
    cross = formula(across[:, None, :], down[:, None, :, None]).mean(axis=(2, 3))
    own = between_cells(formula, 0, 0, GRID.cell, averaged=averaged)
    mean = math.log(20) - VARIANCE / 2 + cross * (math.log(35 / 20) + VARIANCE / 2)

    field = bc.Lognormal(20, 0.3, bc.Markov(4, 0.6, dip=25), averaged=averaged)
    values = field.condition(x=x, z=z, values=35).sample(GRID, n=3000, seed=1)
    assert_matches(np.log(values), mean, VARIANCE * (own - cross**2))


@pytest.mark.parametrize("generator", ["factor", "fourier"])
def test_separable_generators_refuse_a_dip_that_matters(generator):
    def draw(correlation):
        return scores_of(correlation, GRID, 1, generator=generator)

    with pytest.raises(bc.InputError, match=r"no dip.*generator='circulant'"):
        draw(bc.SquaredExponential(3, 1, dip=10))
    level = draw(bc.SquaredExponential(1, 3))
    assert np.array_equal(draw(bc.SquaredExponential(3, 1, dip=90)), level)
    assert np.array_equal(draw(bc.SquaredExponential(2, dip=10)), draw(bc.SquaredExponential(2)))


def test_a_scale_too_long_to_embed_is_refused():
    with pytest.raises(bc.InputError, match="generator='cholesky'"):
        scores_of(bc.Spherical(1e4, 1, dip=20), GRID, 1, generator="circulant")


@pytest.mark.parametrize("convention", ["gstools", "practical_range"])
@pytest.mark.parametrize("kind", [bc.Markov, bc.SquaredExponential, bc.Spherical, bc.Matern])
def test_lengths_lie_along_the_dipping_axes(kind, convention):
    correlation = kind.from_lengths(6, 2, convention=convention, dip=30)
    level = kind.from_lengths(6, 2, convention=convention)
    assert correlation == kind(level.theta_x, level.theta_z, dip=30)
    assert correlation.lengths(convention) == pytest.approx((6, 2))


@pytest.mark.parametrize("dip", [91, -120, math.nan, "steep"])
def test_a_dip_is_an_angle_up_to_the_vertical(dip):
    with pytest.raises(bc.InputError, match="dip"):
        bc.Markov(5, 1, dip=dip)


def test_a_table_keeps_the_dip_and_is_level_without_one():
    correlation = bc.Matern(5, 1, nu=2, dip=-15)
    assert rebuild(describe(correlation), "correlation") == correlation != bc.Matern(5, 1, nu=2)
    assert rebuild({"type": "Markov", "theta_x": 5, "theta_z": 1}, "correlation") == bc.Markov(5, 1)


def test_the_chart_shows_both_diagonals():
    field = bc.Lognormal(20, 0.3, bc.Markov(4, 0.6, dip=30))
    (rows,) = field.plot_correlation(GRID, n=1000, seed=1).to_dict()["datasets"].values()
    for direction, sign in [("Down to the right", 1), ("Down to the left", -1)]:
        curve = [row for row in rows if row["direction"] == direction]
        steps = np.array([row["lag"] for row in curve]) / math.sqrt(2)
        expected = rotated("markov", 4, 0.6, 30)(sign * steps, steps)
        assert [row["model"] for row in curve] == pytest.approx(expected, abs=1e-3)
        assert [row["sample"] for row in curve] == pytest.approx(expected, abs=0.06)
