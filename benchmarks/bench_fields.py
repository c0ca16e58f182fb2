"""A realisation on one thread, beside gaussianfft and GSTools, on 8 m x 4 m with θ = 1.5 m."""

import math
from collections.abc import Iterator
from functools import partial

import gaussianfft
import gstools
from threadpoolctl import threadpool_limits

import bearcap as bc
from bearcap.model.correlations import Correlation
from benchmarks.measure import Figure, in_new_process, seconds

THETA = 1.5
# Ours, then gaussianfft's name with its range over θ, then GSTools' model. Neither peer has a
# separable Markov model, so that one stands beside their elliptical one.
MODELS: dict[str, tuple[Correlation, str, float, str]] = {
    "squared exponential": (
        bc.SquaredExponential(THETA),
        "gaussian",
        math.sqrt(3 / math.pi),
        "Gaussian",
    ),
    "separable Markov": (bc.Markov(THETA, separable=True), "exponential", 1.5, "Exponential"),
    "Markov": (bc.Markov(THETA), "exponential", 1.5, "Exponential"),
    "spherical": (bc.Spherical(THETA), "spherical", 4 / 3, "Spherical"),
    "Matérn 3/2": (bc.Matern(THETA, nu=1.5), "matern32", 4.744 / 4, "Matern"),
}
LARGE_FIELD = """
import bearcap as bc
field = bc.Lognormal(20, 0.25, bc.{model}(1.5))
print(field.sample(bc.Grid(20, 10, 0.01), n=1, seed=1).mean())
"""


def compare(name: str, grid: bc.Grid, n: int, separable_target: float) -> Iterator[Figure]:
    correlation, peer_name, peer_range, gstools_name = MODELS[name]
    rows, columns = grid.shape
    sample = partial(bc.Lognormal(20, 0.25, correlation).sample, grid, n=n, seed=1, threads=1)
    ours = seconds(sample, repeats=4) / n
    variogram = gaussianfft.variogram(peer_name, peer_range * THETA)
    simulate = partial(gaussianfft.simulate, variogram, columns, grid.cell, rows, grid.cell)
    options = {"nu": 1.5} if gstools_name == "Matern" else {}
    length = correlation.lengths("gstools")[0]
    field = gstools.SRF(getattr(gstools, gstools_name)(dim=2, len_scale=length, **options), seed=1)
    gstools.config.NUM_THREADS = 1
    with threadpool_limits(1):
        peer = seconds(simulate, repeats=n)
        # With its seed fixed, GSTools is not charged for drawing new modes.
        slow = seconds(partial(field.structured, [grid.x, grid.z]))
    times = f"{ours * 1e3:.3g} ms; gaussianfft {peer * 1e3:.3g} ms; GSTools {slow * 1e3:.0f} ms"
    target = separable_target if name.startswith("s") and name != "spherical" else 1
    yield Figure(
        f"{name}, {columns} x {rows}: {times}", peer / ours, "x gaussianfft", at_least=target
    )


def figures() -> Iterator[Figure]:
    for name in MODELS:
        yield from compare(name, bc.Grid(8, 4, 0.25), 2000, separable_target=5)
        yield from compare(name, bc.Grid(8, 4, 0.025), 20, separable_target=2)
    models = ("SquaredExponential", "Markov", "Spherical", "Matern")
    memory = max(in_new_process(LARGE_FIELD.format(model=model))[1] for model in models)
    yield Figure("peak memory for 2,000 x 1,000 cells, worst model", memory, "MB", at_most=1000)
