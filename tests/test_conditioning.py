"""Conditioned fields against simple kriging, done here with dense algebra."""

import math

import numpy as np
import pytest

import bearcap as bc
from test_fields import MODELS, STANDARD_ERRORS

GRID = bc.Grid(3, 1.5, 0.25)
THETAS = (2.0, 0.8)
VARIANCE = math.log(1.09)
PLACES = {
    "centres": ([-0.625, -0.625, 0.375, 1.125], [0.125, 0.875, 0.625, 1.375]),
    "anywhere": ([-0.6, -0.6, 0.41, 2.2], [0.0, 0.83, 0.6, 1.9]),
}
VALUES = np.array([14.0, 27.0, 18.0, 35.0])


def kriged(model, x, z, values, noise, mean, *, averaged=False, grid=GRID):
    """The mean and variance of the logarithm in each cell."""
    x, z = np.array(x), np.array(z)

    def covariance(dx, dz):
        return VARIANCE * MODELS[model][1](dx / THETAS[0], dz / THETAS[1])

    within = ((np.arange(24) + 0.5) / 24 - 0.5) * grid.cell if averaged else np.zeros(1)
    inner_x, inner_z = (offsets.ravel() for offsets in np.meshgrid(within, within))
    cell_x, cell_z = (centres.reshape(-1, 1, 1) for centres in np.meshgrid(grid.x, grid.z))
    cross = covariance(cell_x + inner_x - x[:, None], cell_z + inner_z - z[:, None]).mean(axis=2)
    own = covariance(inner_x[:, None] - inner_x, inner_z[:, None] - inner_z).mean()
    data = covariance(x[:, None] - x, z[:, None] - z) + math.log1p(noise**2) * np.eye(len(x))
    weights = np.linalg.solve(data, cross.T).T
    residuals = np.log(values / mean(z)) + VARIANCE / 2
    logs = np.log(mean(cell_z.ravel())) - VARIANCE / 2 + weights @ residuals
    return logs.reshape(grid.shape), (own - (weights * cross).sum(axis=1)).reshape(grid.shape)


def assert_matches(logs, mean, variance):
    n, variance = len(logs), variance.clip(min=0)
    assert (abs(logs.mean(axis=0) - mean) <= STANDARD_ERRORS * np.sqrt(variance / n) + 1e-7).all()
    spread = STANDARD_ERRORS * math.sqrt(2 / n)
    assert logs.var(axis=0) == pytest.approx(variance, rel=spread, abs=1e-11)


@pytest.mark.parametrize("averaged", [False, True])
@pytest.mark.parametrize("noise", [0, 0.15])
@pytest.mark.parametrize("places", PLACES)
@pytest.mark.parametrize("model", MODELS)
def test_mean_and_variance_match_kriging(model, places, noise, averaged):
    (x, z), trend = PLACES[places], bc.Linear(18, 4)
    field = bc.Lognormal(trend, 0.3, MODELS[model][0](*THETAS), averaged=averaged)
    values = field.condition(x=x, z=z, values=VALUES, noise=noise).sample(GRID, n=3000, seed=1)
    assert_matches(np.log(values), *kriged(model, x, z, VALUES, noise, trend, averaged=averaged))


@pytest.mark.parametrize("generator", ["auto", "cholesky", "circulant", "factor", "fourier"])
def test_every_generator_passes_through_exact_readings(generator):
    x, z = PLACES["centres"]
    for field in (
        bc.Lognormal(20, 0.3, bc.SquaredExponential(*THETAS), generator=generator),
        bc.Bounded(5, 45, 20, 0.3, bc.Markov(*THETAS, separable=True), generator=generator),
    ):
        values = field.condition(x=x, z=z, values=VALUES).sample(GRID, n=20, seed=2)
        at_readings = values[:, np.searchsorted(GRID.z, z), np.searchsorted(GRID.x, x)]
        assert at_readings == pytest.approx(np.tile(VALUES, (20, 1)), rel=1e-9)


def test_readings_added_in_two_steps_on_and_off_the_centres():
    field = bc.Lognormal(20, 0.3, bc.Markov(1)).condition(x=0.125, z=0.375, values=11)
    values = field.condition(x=1.01, z=[0.2, 0.9], values=[25, 31]).sample(GRID, n=20, seed=3)
    assert values[:, 1, 6] == pytest.approx(11, rel=1e-6)


def test_thousands_of_readings():
    random = np.random.default_rng(4)
    x, z = np.repeat([-4.0, -0.4, 1.1, 6.0], 500), np.tile(np.linspace(0, 10, 500), 4)
    values = random.lognormal(3, 0.3, x.size)
    field = bc.Lognormal(20, 0.3, bc.Markov(*THETAS)).condition(x=x, z=z, values=values, noise=0.1)
    expected = kriged("markov", x, z, values, 0.1, bc.Linear(20, 0))
    assert_matches(np.log(field.sample(GRID, n=3000, seed=4)), *expected)


@pytest.mark.parametrize("measured", ["cohesion", "friction"])
def test_a_reading_of_one_property_informs_the_other(measured):
    plain = bc.Lognormal(20, 0.1, bc.Markov(1))
    fields = {"cohesion": plain, "friction": plain}
    fields[measured] = plain.condition(x=0.125, z=0.125, values=26)
    soil = bc.Soil(**fields, cross_correlation=-0.5)
    (other,) = fields.keys() - {measured}
    logs = np.log([getattr(soil.realize(GRID, seed=5, index=i), other)[0, 6] for i in range(600)])
    centre, variance = math.log(20) - math.log(1.01) / 2, math.log(1.01)
    assert_matches(logs, centre - 0.5 * (math.log(26) - centre), np.array(0.75 * variance))


def test_contradictory_readings_are_refused():
    field = bc.Lognormal(20, 0.3, bc.SquaredExponential(2))
    rough = np.random.default_rng(6).lognormal(3, 0.3, 100)
    for z, values in (([0.5, 0.5], [10, 20]), (np.linspace(0, 1, 100), rough)):
        with pytest.raises(bc.InputError, match="noise="):
            field.condition(x=0, z=z, values=values).sample(GRID, n=1, seed=0)


def test_large_grids_need_readings_at_centres():
    field, grid = bc.Lognormal(20, 0.3, bc.Markov(1)), bc.Grid(10, 5, 0.05)
    centred = field.condition(x=grid.x[7], z=grid.z[3], values=9)
    assert centred.sample(grid, n=1, seed=0)[0, 3, 7] == pytest.approx(9)
    with pytest.raises(bc.InputError, match="larger cells"):
        field.condition(x=0.01, z=0.01, values=9).sample(grid, n=1, seed=0)
