"""Thousands of seeded cases through limit analysis, with what came of each."""

import time
import warnings
from typing import Any

import polars as pl

import bearcap as bc
from toolkit import drawn_cases
from toolkit.drawn_cases import Drawn
from toolkit.pieces import Pieces

COUNT, PIECE = 1000, 20
SITES_COUNT, STUDY_ELEMENTS = 2000, 6000
SLIGHT_COV = 0.001
SCHEMA = {
    "index": pl.Int64,
    "kind": pl.String,
    "status": pl.String,
    "lower": pl.Float64,
    "upper": pl.Float64,
    "reached": pl.Float64,
    "warned": pl.Boolean,
    "seconds": pl.Float64,
}


def outcome(index: int, case: Drawn, gap: float) -> dict[str, Any]:
    """The status is "ok", "refused: ..." for input with no answer, or "failed: ..."."""
    started, method = time.process_time(), bc.LimitAnalysis(gap)
    row: dict[str, Any] = {"index": index, "kind": case.kind}
    try:
        with warnings.catch_warnings(action="ignore", category=bc.ModelWarning):
            result = bc.capacity(
                case.footing,
                case.ground,
                method=method,
                actions=case.actions,
                held=case.held,
                progress=False,
            )
        lower, upper = result.multiplier or (result.lower, result.upper)
        row |= {
            "status": "ok",
            "lower": lower,
            "upper": upper,
            "reached": vars(result.mechanism)["gap"],
        }
        row["warned"] = any(warning.code == "wide-gap" for warning in result.warnings)
    except bc.InputError as error:
        row["status"] = f"refused: {error}"
    except bc.SolverError as error:
        row["status"] = f"failed: {error}"
    return row | {"seconds": time.process_time() - started}


def profile_pair(index: int, gap: float) -> list[dict[str, Any]]:
    """A half-space, and the same soil with next to no scatter on its default grid."""
    exact, slight = drawn_cases.profile(index), drawn_cases.profile(index, SLIGHT_COV)
    assert isinstance(slight.ground, bc.Soil)
    ground = slight.ground.realize(bc.default_grid(slight.footing, slight.ground), seed=index)
    return [outcome(index, exact, gap), outcome(index, slight._replace(ground=ground), gap)]


def profiles(start: int, gap: float, threads: int | None) -> pl.DataFrame:
    pairs = [profile_pair(index, gap) for index in range(start, start + PIECE)]
    exact, on_grid = (pl.DataFrame(list(rows), SCHEMA) for rows in zip(*pairs, strict=True))
    return exact.join(on_grid.drop("kind"), on="index", suffix="_on_grid", maintain_order="left")


def grounds(start: int, gap: float, threads: int | None) -> pl.DataFrame:
    indices = range(start, start + PIECE)
    return pl.DataFrame([outcome(at, drawn_cases.random_ground(at), gap) for at in indices], SCHEMA)


def footings(start: int, gap: float, threads: int | None) -> pl.DataFrame:
    indices = range(start, start + PIECE)
    return pl.DataFrame([outcome(at, drawn_cases.real_footing(at), gap) for at in indices], SCHEMA)


def study_outcome(index: int, gap: float, threads: int | None) -> dict[str, Any]:
    """Of one realisation of a random site. It "collapses" if it carries nothing."""
    started, (case, grid) = time.process_time(), drawn_cases.random_site(index)
    row: dict[str, Any] = {"index": index, "kind": case.kind}
    assert isinstance(case.ground, bc.Strata)
    try:
        study = bc.monte_carlo(
            case.footing,
            case.ground,
            n=1,
            seed=index,
            grid=grid,
            method=bc.LimitAnalysis(gap, max_elements=STUDY_ELEMENTS),
            actions=case.actions,
            held=case.held,
            threads=threads,
            progress=False,
        )
        found, of = study.table.row(0, named=True), "multiplier_" if case.actions else ""
        row |= {
            "status": "collapses" if found["collapses"] else found["status"],
            "lower": found[f"{of}lower"],
            "upper": found[f"{of}upper"],
            "reached": found["gap"],
            "warned": found["wide"],
        }
    except bc.InputError as error:
        row["status"] = f"refused: {error}"
    except bc.SolverError as error:
        row["status"] = f"failed: {error}"
    return row | {"seconds": time.process_time() - started}


def sites(start: int, gap: float, threads: int | None) -> pl.DataFrame:
    rows = [study_outcome(at, gap, threads) for at in range(start, start + PIECE)]
    return pl.DataFrame(rows, SCHEMA)


def _pieces(gap: float, count: int = COUNT) -> list[dict[str, Any]]:
    return [{"start": start, "gap": gap} for start in range(0, count, PIECE)]


PROFILES = Pieces("stress_profiles", profiles, _pieces(0.03), {})
GROUNDS = Pieces("stress_grounds", grounds, _pieces(0.03), {})
FOOTINGS = Pieces("stress_footings", footings, _pieces(0.01), {})
SITES = Pieces("stress_sites", sites, _pieces(0.05, SITES_COUNT), {})
RUNS = [PROFILES, GROUNDS, FOOTINGS, SITES]
