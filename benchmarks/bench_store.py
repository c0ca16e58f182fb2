"""What a store costs, and how time and memory grow with a study's size."""

import tempfile
from collections.abc import Iterator

from benchmarks.bench_extended_prandtl import SET_UP
from benchmarks.measure import Figure, in_new_process


def study(n: int, *, stored: bool) -> tuple[float, float]:
    """Seconds on all cores, and peak memory in MB with the summary."""
    with tempfile.TemporaryDirectory() as folder:
        store = folder if stored else None
        return in_new_process(f"""{SET_UP}
bc.monte_carlo(footing, clay, n=1, seed=1, grid=grid)
start = time.perf_counter()
study = bc.monte_carlo(footing, clay, n={n}, seed=1, grid=grid, store={store!r})
elapsed = time.perf_counter() - start
study.summary()
print(elapsed)
""")


def figures() -> Iterator[Figure]:
    pairs = [[study(10**6, stored=stored)[0] for stored in (False, True)] for _ in range(2)]
    plain, stored = (min(times) for times in zip(*pairs, strict=True))
    yield Figure("a million realisations", plain, "s")
    yield Figure("the store's cost", 100 * (stored / plain - 1), "%", at_most=5)
    elapsed, memory = study(10**7, stored=True)
    yield Figure("ten million over one million", elapsed / stored, "x", at_least=8.5, at_most=11.5)
    yield Figure("peak memory of ten million", memory, "MB", at_most=1000)
