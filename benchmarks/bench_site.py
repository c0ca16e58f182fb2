"""The fit: how often its intervals cover the truth, and its cost on a large real site."""

import os
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import bearcap as bc
from benchmarks.measure import Figure, in_new_process
from toolkit.synthetic_site import SyntheticSite

# The second has enough readings to need the approximate likelihood.
SITES = [(SyntheticSite(), 50), (SyntheticSite(bottom=12, spacing=0.1), 50)]
TILLER_FLOTTEN = """
import os, time, bearcap as bc
os.chdir(os.environ["BEARCAP_SITE_FILES"])
weight = bc.read_profile("tiller_flotten_unit_weight.csv")
start = time.perf_counter()
cone = bc.Cone(nkt=12, nkt_cov=0.15, unit_weight=weight, area_ratio=0.869)
bc.read_site("tiller_flotten_cptu.csv").fit(cone=cone)
print(time.perf_counter() - start)
"""


def figures() -> Iterator[Figure]:
    if "BEARCAP_SITE_FILES" in os.environ:
        elapsed, memory = in_new_process(TILLER_FLOTTEN)
        yield Figure(
            "reading and fitting Tiller-Flotten's 11,260 readings", elapsed, "s", at_most=30
        )
        yield Figure("its peak memory", memory, "MB", at_most=1000)
    for site, count in SITES:
        yield from coverage(site, count)


def coverage(site: SyntheticSite, count: int) -> Iterator[Figure]:
    fits = []
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        for seed in range(count):
            site.strengths(seed).write_csv(Path(folder) / "site.csv")
            fits.append(bc.read_site(Path(folder) / "site.csv").fit(correlation="markov"))
    for name, truth in site.truth.items():
        covered = sum(fit.estimates[name].low <= truth <= fit.estimates[name].high for fit in fits)
        label = f"{name}, {len(fits[0].readings)} readings: of {count} intervals, covering"
        yield Figure(label, 100 * covered / count, "%")
