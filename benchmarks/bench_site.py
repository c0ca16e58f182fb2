"""How reading scales; how often the fit's intervals cover the truth, and what it costs."""

import os
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import bearcap as bc
from benchmarks.measure import Figure, in_new_process
from toolkit.synthetic_layers import grade, random_site
from toolkit.synthetic_site import AREA_RATIO, NKT, UNIT_WEIGHT, SyntheticSite

# The second has enough readings to need the approximate likelihood.
SITES = [(SyntheticSite(), 50), (SyntheticSite(bottom=12, spacing=0.1), 50)]
TILLER_FLOTTEN = """
import os, time, bearcap as bc
os.chdir(os.environ["BEARCAP_SITE_FILES"])
weight = bc.read_profile("tiller_flotten_unit_weight.csv")
start = time.perf_counter()
cone = bc.Cone(nkt=12, nkt_cov=0.15, unit_weight=weight, area_ratio=0.869)
bc.read_site("tiller_flotten_cptu.csv").{fit}(cone=cone)
print(time.perf_counter() - start)
"""
# Tiller-Flotten's size.
SOUNDINGS, ROWS = 14, 804
READING = """
import time, bearcap as bc
start = time.perf_counter()
bc.read_site({paths!r})
print(time.perf_counter() - start)
"""


def figures() -> Iterator[Figure]:
    yield from reading()
    if "BEARCAP_SITE_FILES" in os.environ:
        for fit, target in (("fit_layers", 8), ("fit", 30)):
            elapsed, memory = in_new_process(TILLER_FLOTTEN.format(fit=fit))
            label = f"reading Tiller-Flotten's 11,260 readings, and `{fit}`"
            yield Figure(label, elapsed, "s", at_most=target)
            yield Figure("its peak memory", memory, "MB", at_most=1000)
    yield from layers()
    for site, count in SITES:
        yield from coverage(site, count)


def reading() -> Iterator[Figure]:
    """Ten times the rows should cost ten times the time, and the memory above the import's."""
    _, imported = in_new_process("import bearcap\nprint(0)")
    for write in (write_csv, write_ags, write_gef):
        costs = []
        for count in (SOUNDINGS, 10 * SOUNDINGS):
            with tempfile.TemporaryDirectory() as folder:
                write(Path(folder), count)
                paths = sorted(map(str, Path(folder).iterdir()))
                costs.append(in_new_process(READING.format(paths=paths)))
        (time, memory), (tenfold_time, tenfold_memory) = costs
        label = f"reading {10 * SOUNDINGS * ROWS:,} rows of {write.__name__[-3:].upper()}"
        yield Figure(label, tenfold_time, "s")
        yield Figure(f"{label}: time over a tenth's", tenfold_time / time, "×", at_most=13)
        yield Figure(f"{label}: peak memory", tenfold_memory, "MB")
        growth = (tenfold_memory - imported) / (memory - imported)
        yield Figure(f"{label}: memory over a tenth's", growth, "×", at_most=13)


def cone_rows(number: int) -> list[str]:
    scatter = np.random.default_rng(number).lognormal(0, 0.1, ROWS)
    return [
        f"{4 + row / 50:.2f},{0.6 * factor:.4f},{8 * factor:.1f},{400 * factor:.1f}"
        for row, factor in enumerate(scatter)
    ]


def write_csv(folder: Path, count: int) -> None:
    rows = (f"C{k},{570000 + k},7024000,{row}\n" for k in range(count) for row in cone_rows(k))
    (folder / "site.csv").write_text("id,x_m,y_m,depth_m,qc_MPa,fs_kPa,u2_kPa\n" + "".join(rows))


def write_ags(folder: Path, count: int) -> None:
    lines = ["GROUP,SCPT", "HEADING,LOCA_ID,SCPT_DPTH,SCPT_RES,SCPT_FRES,SCPT_PWP2"]
    lines += ["UNIT,,m,MPa,kPa,kPa"]
    lines += [f"DATA,C{k},{row}" for k in range(count) for row in cone_rows(k)]
    quoted = ('"' + line.replace(",", '","') + '"\n' for line in lines)
    (folder / "site.ags").write_text("".join(quoted))


def write_gef(folder: Path, count: int) -> None:
    columns = ("1, m, length, 1", "2, MPa, qc, 2", "3, kPa, fs, 3", "4, kPa, u2, 6")
    header = ["#GEFID= 1, 1, 0", *(f"#COLUMNINFO= {column}" for column in columns)]
    for k in range(count):
        lines = [*header, "#COLUMNSEPARATOR= ,", "#EOH=", *cone_rows(k)]
        (folder / f"C{k}.gef").write_text("\n".join(lines))


def layers(seeds: range = range(50)) -> Iterator[Figure]:
    cone = bc.Cone(nkt=NKT, nkt_cov=0.15, unit_weight=UNIT_WEIGHT, area_ratio=AREA_RATIO)
    grades = []
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        for seed in seeds:
            site, file = random_site(seed), Path(folder) / "site.csv"
            site.cones(seed).write_csv(file)
            grades.append(grade(site, bc.read_site(file).fit_layers(cone=cone).table))
    errors = np.concatenate([each.boundary_errors for each in grades])
    weak = np.concatenate([each.weak_found for each in grades])
    covered = np.concatenate([each.covered for each in grades])
    counted = [each.extra_layers == 0 for each in grades]
    close = 100 * float(np.mean(errors <= 0.2))
    yield Figure(f"of {len(errors)} boundaries, within 0.2 m", close, "%", at_least=90)
    yield Figure(f"of {len(weak)} weak layers, missed", float(np.sum(weak == 0)), "", at_most=0)
    covering = 100 * float(covered.mean())
    yield Figure(f"of {len(covered)} layers' means, covered", covering, "%", at_least=90)
    own = covered[~np.concatenate([each.borrowed for each in grades])]
    yield Figure(f"of the {len(own)} with a COV of their own, covered", 100 * own.mean(), "%")
    yield Figure(
        f"of {len(grades)} sites, with the right count", 100 * float(np.mean(counted)), "%"
    )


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
