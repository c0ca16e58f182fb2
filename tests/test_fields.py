"""Random fields have the statistics that were asked for.

Each estimate is a mean over independent realisations, and must lie within 4.5 of its own standard
errors of the value that the formulas here give.
"""

import dataclasses
import functools
import math
import warnings

import numpy as np
import pytest
from scipy import integrate, special, stats

import bearcap as bc

STANDARD_ERRORS = 4.5
GRID = bc.Grid(4, 2, 0.25)


def matern(r, nu):
    u = np.maximum(2 * math.sqrt(math.pi) * special.gamma(nu + 0.5) / special.gamma(nu) * r, 1e-30)
    return 2 ** (1 - nu) / special.gamma(nu) * u**nu * special.kv(nu, u)


def spherical(r):
    u = np.minimum(0.75 * r, 1)
    return 1 - 1.5 * u + 0.5 * u**3


# Each model's constructor, and its correlation at lags in units of θ.
MODELS = {
    "squared": (bc.SquaredExponential, lambda x, z: np.exp(-np.pi * (x * x + z * z))),
    "separable": (
        lambda *thetas: bc.Markov(*thetas, separable=True),
        lambda x, z: np.exp(-2 * abs(x) - 2 * abs(z)),
    ),
    "markov": (bc.Markov, lambda x, z: np.exp(-2 * np.hypot(x, z))),
    "spherical": (bc.Spherical, lambda x, z: spherical(np.hypot(x, z))),
    "matern": (lambda *t: bc.Matern(*t, nu=1.3), lambda x, z: matern(np.hypot(x, z), 1.3)),
}
SUPPORTED = {
    "auto": list(MODELS),
    "cholesky": list(MODELS),
    "circulant": list(MODELS),
    "factor": ["squared", "separable"],
    "fourier": ["squared", "separable"],
}
THETAS = {"isotropic": (1, 1), "layered": (25, 0.5), "vast": (4000, 2000)}


def covariance(model, thetas, lag, cell, averaged):
    """Between cells `lag` = (columns, rows) apart."""
    offsets, weights = np.zeros(1), np.ones(1)
    if averaged:
        # Cubing the nodes crowds them at the cusp.
        nodes, weights = special.roots_sh_legendre(100)
        offsets = np.concatenate([nodes**3, -(nodes**3)])
        weights = np.tile(3 * nodes**2 * weights, 2) * (1 - abs(offsets))
    x, z = ((steps + offsets) * cell / theta for steps, theta in zip(lag, thetas, strict=True))
    return weights @ MODELS[model][1](x[:, None], z) @ weights


def assert_mean(estimates, expected):
    error = estimates.std() / math.sqrt(len(estimates))
    assert abs(estimates.mean() - expected) <= STANDARD_ERRORS * error


def assert_gaussian_statistics(model, thetas, grid, *, averaged, generator, n):
    field = bc.Lognormal(20, 0.3, MODELS[model][0](*thetas), averaged=averaged, generator=generator)
    values = field.sample(grid, n=n, seed=1)
    variance = math.log(1.09)
    scores = (np.log(values / 20) + variance / 2) / math.sqrt(variance)
    reduction = covariance(model, thetas, (0, 0), grid.cell, averaged)
    assert_mean(scores.mean(axis=(1, 2)), 0)
    assert_mean((scores**2).mean(axis=(1, 2)), reduction)
    if not averaged:
        assert_mean(values.mean(axis=(1, 2)), 20)
        assert_mean(((values - 20) ** 2).mean(axis=(1, 2)), (0.3 * 20) ** 2)
    rows, columns = grid.shape
    # Differences stay informative when the correlation is 0.999.
    for dx, dz in [(1, 0), (0, 1), (1, 1), (3, 0), (0, 3), (3, 3), (columns - 1, rows - 1)]:
        expected = 2 * (reduction - covariance(model, thetas, (dx, dz), grid.cell, averaged))
        for image in (scores, scores[:, :, ::-1]):
            differences = image[:, dz:, dx:] - image[:, : rows - dz, : columns - dx]
            assert_mean((differences**2).mean(axis=(1, 2)), expected)


@pytest.mark.parametrize("averaged", [False, True])
@pytest.mark.parametrize("scales", THETAS)
@pytest.mark.parametrize(
    ("generator", "model"), [(name, model) for name in SUPPORTED for model in SUPPORTED[name]]
)
@pytest.mark.filterwarnings("ignore:.* but looks like")
def test_statistics_are_recovered(generator, model, scales, averaged):
    arguments = {"averaged": averaged, "generator": generator, "n": 2000}
    if (generator, model, scales) == ("circulant", "spherical", "vast"):
        with pytest.raises(bc.InputError, match="generator='cholesky'"):
            assert_gaussian_statistics(model, THETAS[scales], GRID, **arguments)
    else:
        assert_gaussian_statistics(model, THETAS[scales], GRID, **arguments)


@pytest.mark.parametrize("averaged", [False, True])
@pytest.mark.parametrize("thetas", [(0.1, 0.1), (2, 2), (25, 0.5), (0.3, 9000), (9000, 9000)])
@pytest.mark.parametrize("model", ["squared", "separable", "markov", "matern"])
@pytest.mark.filterwarnings("ignore:.* but looks like")
def test_longer_grids_take_other_paths_to_the_same_statistics(model, thetas, averaged):
    grid = bc.Grid(9.9, 0.7, 0.1)
    assert_gaussian_statistics(model, thetas, grid, averaged=averaged, generator="auto", n=400)


@pytest.mark.parametrize("model", MODELS)
def test_theta_is_the_area_under_the_correlation(model):
    correlation = MODELS[model][0](3, 0.5)
    x, z = np.linspace(-9, 9, 41), np.linspace(-1, 1, 41)[:, None]
    assert correlation(x, z) == pytest.approx(MODELS[model][1](x / 3, z / 0.5), abs=1e-10)
    assert 2 * integrate.quad(correlation, 0, 60, points=[4])[0] == pytest.approx(3)
    reduction = covariance(model, (3, 0.5), (0, 0), 0.4, averaged=True)
    assert correlation.variance_reduction(0.4) == pytest.approx(reduction, rel=2e-5)


@pytest.mark.parametrize("nu", [0.1, 0.5, 1, 2.5, 10])
def test_matern_matches_the_bessel_function(nu):
    lags = np.geomspace(1e-6, 30, 200)
    assert bc.Matern(1, nu=nu)(lags) == pytest.approx(matern(lags, nu), abs=1e-11)


def test_other_conventions():
    """The formulas are those that GSTools documents for each model."""
    r = 0.7
    length = bc.SquaredExponential(2).lengths("gstools")[0]
    assert bc.SquaredExponential(2)(r) == pytest.approx(math.exp(-math.pi / 4 * (r / length) ** 2))
    assert bc.Markov.from_lengths(3, 1, convention="gstools")(r) == pytest.approx(math.exp(-r / 3))
    u = math.sqrt(1.5) * r / 3
    field = bc.Matern.from_lengths(3, convention="gstools", nu=1.5)
    assert field(r) == pytest.approx((1 + u) * math.exp(-u))
    assert bc.Spherical(3, 1.5).lengths("gstools") == pytest.approx((4, 2))
    for model in (bc.Markov, bc.SquaredExponential, bc.Matern):
        correlation = model.from_lengths(6, 2, convention="practical_range")
        assert [correlation(6, 0), correlation(0, 2)] == pytest.approx([0.05, 0.05])


@pytest.mark.parametrize(
    ("correlation", "generator", "grid", "named"),
    [
        (bc.Markov(1), "factor", GRID, "circulant"),
        (bc.Spherical(1), "fourier", GRID, "circulant"),
        (bc.Markov(1), "cholesky", bc.Grid(20, 10, 0.01), "circulant"),
        (bc.SquaredExponential(1), "fourier", bc.Grid(30, 0.1, 0.01), "factor"),
        (bc.Spherical(1e4), "auto", bc.Grid(20, 10, 0.05), "cholesky"),
    ],
)
def test_a_generator_that_cannot_serve_names_one_that_can(correlation, generator, grid, named):
    with pytest.raises(bc.InputError, match=f"generator='{named}'"):
        bc.Lognormal(20, 0.2, correlation, generator=generator).sample(grid, n=1, seed=0)


def test_a_profile_is_the_mean_and_a_common_factor_adds_its_variance():
    profile = bc.Profile([0, 1, 1, 2], [30, 20, 8, 12])
    values = bc.Lognormal(profile, 0.2, bc.Markov(0.6), mean_cov=0.3).sample(GRID, n=4000, seed=2)
    for row, depth in enumerate(GRID.z):
        assert_mean(values[:, row].mean(axis=1), np.interp(depth, profile.depths, profile.values))
    ratios = values / profile(GRID.z)[:, None]
    assert_mean((ratios**2).mean(axis=(1, 2)), 1.04 * 1.09)
    assert_mean(ratios[:, 0, 0] * ratios[:, -1, -1], 1.09)


@pytest.mark.parametrize(("mean", "cov"), [(25, 0.2), (14, 0.3), (bc.Linear(20, 5), 0.1)])
def test_a_bounded_field_has_its_mean_and_cov(mean, cov):
    values = bc.Bounded(10, 40, mean, cov, bc.Markov(0.6)).sample(GRID, n=4000, seed=3)
    assert 10 < values.min() < values.max() < 40
    ratios = values / (mean(GRID.z)[:, None] if callable(mean) else mean)
    assert_mean(ratios.mean(axis=(1, 2)), 1)
    assert_mean(((ratios - 1) ** 2).mean(axis=(1, 2)), cov**2)


@pytest.mark.parametrize("shared", [-1, -0.6, 0, 0.4])
def test_cross_correlation(shared):
    field = bc.Lognormal(20, 0.1, bc.Markov(0.6))
    soil = bc.Soil(field, friction=field, cross_correlation=shared)
    grounds = [soil.realize(GRID, seed=4, index=index) for index in range(300)]
    variance = math.log(1.01)
    cohesion, friction = (
        (np.log([getattr(ground, name) for ground in grounds]) - math.log(20) + variance / 2)
        for name in ("cohesion", "friction")
    )
    assert_mean((cohesion * friction).mean(axis=(1, 2)), shared * variance)
    assert_mean((friction**2).mean(axis=(1, 2)), variance)


def test_a_lognormal_angle_near_90_degrees_is_never_clipped():
    soil = bc.Soil(10, friction=bc.Lognormal(50, 0.6, bc.Markov(1)))
    with pytest.raises(bc.InputError, match=r"reaches .*Bounded"):
        soil.realize(GRID, seed=0)
    with pytest.warns(bc.ModelWarning, match="90°"):
        bc.Soil(10, friction=bc.Lognormal(30, 0.25, bc.Markov(1))).realize(GRID, seed=0)


def test_a_realisation_depends_on_the_seed_and_index_alone():
    field = bc.Lognormal(20, 0.3, bc.Markov(1))
    many = field.sample(GRID, n=50, seed=5, threads=2)
    assert np.array_equal(many[:7], field.sample(GRID, n=7, seed=5, threads=1))
    assert np.array_equal(many[31], bc.Soil(field).realize(GRID, seed=5, index=31).cohesion)
    assert not np.isin(field.sample(GRID, n=50, seed=6), many).any()


def test_neighbouring_seeds_and_indices_are_independent_normals():
    field = bc.Lognormal(1, 1, bc.Markov(1))
    draws = np.log([field.sample(bc.Grid(1, 1, 1), n=200, seed=s).ravel() for s in range(200)])
    scores = (draws + math.log(2) / 2) / math.sqrt(math.log(2))
    assert stats.kstest(scores.ravel(), "norm").pvalue > 1e-3
    for products in (scores[1:] * scores[:-1], scores[:, 1:] * scores[:, :-1]):
        assert_mean(products.ravel(), 0)
    assert_mean((scores * scores.T)[np.triu_indices(200, 1)], 0)


def test_coarse_cells_warn():
    with pytest.warns(bc.ModelWarning, match="too coarse") as caught:
        bc.Soil(bc.Lognormal(20, 0.3, bc.Markov(5, 0.3))).realize(GRID, seed=0)
    assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        bc.Soil(bc.Lognormal(20, 0.3, bc.Markov(5, 0.5))).realize(GRID, seed=0)


@pytest.mark.parametrize("mean_cov", [0, 0.2])
@pytest.mark.parametrize("kind", [bc.Lognormal, functools.partial(bc.Bounded, 0, 100)])
def test_averaged_cells_can_keep_the_mean(kind, mean_cov):
    grid, settings = bc.Grid(4, 2, 0.5), {"averaged": True, "mean_cov": mean_cov}
    field = functools.partial(kind, bc.Linear(15, 4), 0.6, bc.Markov(0.5), **settings)
    kept, plain = (field(keep_mean=keep).sample(grid, n=8000, seed=1) for keep in (True, False))
    assert kept.mean(axis=(0, 2)) == pytest.approx(15 + 4 * grid.z, rel=0.01)
    assert plain.mean() < 0.95 * kept.mean()
    # The random numbers are the same.
    assert (kept[:, 0, 0].argsort() == plain[:, 0, 0].argsort()).all()


def test_cells_that_keep_the_mean_are_like_arithmetic_averages_of_fine_ones():
    field = functools.partial(bc.Lognormal, 20, 0.5, bc.SquaredExponential(0.5))
    fine = field().sample(bc.Grid(2, 2, 0.05), n=3000, seed=1)
    averages = fine.reshape(-1, 4, 10, 4, 10).mean(axis=(2, 4))
    cells = field(averaged=True, keep_mean=True).sample(bc.Grid(2, 2, 0.5), n=3000, seed=2)
    shares = [0.05, 0.5, 0.95]
    assert np.quantile(cells, shares) == pytest.approx(np.quantile(averages, shares), rel=0.02)


def test_limit_analysis_sees_the_kept_mean_too():
    """It takes the cells as factors on the trend, which the core works out apart."""
    field = bc.Lognormal(20, 0.8, bc.Markov(0.5), averaged=True, keep_mean=True)
    ground = bc.Soil(field).realize(bc.Grid(6, 2, 0.25), seed=1)
    method = bc.LimitAnalysis(gap=0.02)
    realised, copied = (
        bc.capacity(bc.Footing(1), each, method=method)
        for each in (ground, bc.Ground(ground.cohesion, cell=0.25))
    )
    assert realised.pressure == pytest.approx(copied.pressure, rel=0.02)


def test_keeping_the_mean_needs_averages_and_shows_only_when_set():
    with pytest.raises(bc.InputError, match="needs averaged=True"):
        bc.Lognormal(20, 0.3, bc.Markov(1), keep_mean=True)
    plain = bc.Lognormal(20, 0.3, bc.Markov(1), averaged=True)
    assert repr(plain).endswith("averaged=True, generator='auto', mean_cov=0.0, readings=None)")
    assert repr(dataclasses.replace(plain, keep_mean=True)).endswith(", keep_mean=True)")
