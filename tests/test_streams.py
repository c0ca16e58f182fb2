"""What each generator draws from a seed never changes, since every stored study rests on it.

If an update of a dependency fails these tests, hold that dependency back. The values in
reference/streams.json are never to be written again.
"""

import json
from pathlib import Path

import numpy as np
import pytest

import bearcap as bc
from bearcap.model.fields import GENERATORS

pytestmark = pytest.mark.filterwarnings("ignore::bearcap.ModelWarning")

SMALL, LARGE = bc.Grid(6, 3, 0.25), bc.Grid(30, 10, 0.1)
SMOOTH, ROUGH = bc.SquaredExponential(1.5, 1), bc.Markov(3, 1)
SEPARABLE = bc.Markov(3, 1, separable=True)


def clay(correlation, generator="auto", **options):
    return bc.Lognormal(20, 0.3, correlation, generator=generator, **options)


def cases():
    """Each way through the generators. The large ones also reach the normals' rare tail."""
    fields = {
        "factor, by its root": (clay(SMOOTH, "factor"), SMALL),
        "factor, pivoted": (clay(bc.SquaredExponential(4), "factor"), LARGE),
        "factor, banded": (clay(bc.SquaredExponential(0.25), "factor"), LARGE),
        "factor, Markov": (clay(SEPARABLE, "factor"), LARGE),
        "factor, Markov averaged": (clay(SEPARABLE, "factor", averaged=True), SMALL),
        "fourier": (clay(SMOOTH, "fourier"), SMALL),
        "fourier, Markov averaged": (clay(SEPARABLE, "fourier", averaged=True), SMALL),
        "cholesky": (clay(ROUGH, "cholesky"), SMALL),
        "cholesky, Spherical averaged": (clay(bc.Spherical(2), "cholesky", averaged=True), SMALL),
        "cholesky, dipping": (clay(bc.Markov(3, 1, dip=20), "cholesky", averaged=True), SMALL),
        "circulant": (clay(bc.Markov(1), "circulant"), LARGE),
        "circulant, Matern": (clay(bc.Matern(1, nu=1.5), "circulant"), SMALL),
        "circulant, long terms apart": (clay(bc.Markov(60, 10), "circulant"), SMALL),
        "circulant, dipping": (clay(bc.Markov(1, 0.5, dip=20), "circulant"), LARGE),
        "circulant, waves": (clay(bc.Markov(30, 3, dip=20), "circulant"), SMALL),
        "auto, few cells": (clay(ROUGH), SMALL),
        "auto, many cells": (clay(ROUGH), LARGE),
        "auto, site-wide factor": (clay(SMOOTH, mean_cov=0.2), SMALL),
        "auto, readings anywhere": (clay(ROUGH).condition(x=0.3, z=1, values=25), SMALL),
        "auto, a reading at a centre": (
            clay(ROUGH).condition(x=0.125, z=1.125, values=25, noise=0.1),
            SMALL,
        ),
    }
    sand = bc.Soil(clay(ROUGH), friction=bc.Bounded(10, 40, 25, 0.2, ROUGH), cross_correlation=-0.4)
    layers = [bc.Layer(0, sand), bc.Layer(1, bc.Soil(clay(SMOOTH)), name="soft")]
    layers.append(bc.Layer(2, bc.Soil(clay(ROUGH))))
    return {name: (bc.Soil(field), grid) for name, (field, grid) in fields.items()} | {
        "two properties": (sand, SMALL),
        "layers": (bc.Strata(layers), SMALL),
    }


def drawn(name):
    soil, grid = cases()[name]
    ground = soil.realize(grid, seed=2026, index=7)
    cells = np.linspace(0, ground.cohesion.size - 1, 4).astype(int)
    return [*ground.cohesion.flat[cells], ground.cohesion.mean(), ground.friction.mean()]


@pytest.mark.parametrize("name", cases())
def test_a_seed_draws_what_it_always_drew(name):
    pinned = json.loads((Path(__file__).parent / "reference" / "streams.json").read_bytes())
    assert drawn(name) == pytest.approx(pinned[name], rel=1e-6)


def test_every_generator_is_pinned():
    assert set(GENERATORS) <= {name.partition(",")[0] for name in cases()}
