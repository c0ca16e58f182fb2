"""A site's readings."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import polars as pl

from bearcap import _checks as check
from bearcap._display import Printable, Summary
from bearcap.errors import InputError, warn
from bearcap.site.cone.interpretation import Cone, interpret
from bearcap.site.fit.model_choice import fit_strengths
from bearcap.site.fit.result import SiteFit

if TYPE_CHECKING:
    from bearcap.plots.theme import Chart

MOST_CHANGES_SHOWN = 12


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Site(Printable):
    """What `read_site` read.

    Attributes:
        table: `sounding`, `x`, `y`, `depth`, `qc`, `fs`, `u2` and the measured `su`, in m and kPa,
            null where a file has none.
        changes: Every row that was dropped, changed or moved, and every assumption: `file`,
            `line`, `action` and `reason`.
        files: Where the readings came from.
    """

    table: pl.DataFrame
    changes: pl.DataFrame
    files: tuple[Path, ...]
    _area_ratios: pl.Series

    def strengths(self, cone: Cone | None = None) -> pl.DataFrame:
        """The table with `su` filled in from the cone where none was measured.

        It gains the columns `from_cone`, `ic` (Robertson's index) and `clay`. `clay` is False for
        a cone reading that is not clay, whose `su` means nothing, and null where it cannot be told.
        """
        from_cone = pl.col("su").is_null() & pl.col("qc").is_not_null()
        table = self.table.with_columns(from_cone=from_cone)
        if cone is None:
            return table.with_columns(ic=pl.lit(None, pl.Float64), clay=pl.lit(None, pl.Boolean))
        derived = interpret(check.instance("cone", cone, Cone), self.table, self._area_ratios)
        return table.with_columns(
            pl.col("su").fill_null(derived["su"]),
            derived["ic"],
            clay=pl.when("from_cone").then(derived["clay"]),
        )

    def fit(
        self,
        *,
        top: float | None = None,
        bottom: float | None = None,
        cone: Cone | None = None,
        trend: str = "linear",
        correlation: str = "auto",
        theta_x: float | None = None,
        theta_z: float | None = None,
        noise: float | None = None,
    ) -> SiteFit:
        """Fit a lognormal field to the undrained strengths, by restricted maximum likelihood.

        Args:
            top: The least depth to use, in m.
            bottom: The greatest. Choose the range to hold one deposit.
            cone: Needed to use cone readings. Those that are not clay are left out.
            trend: "linear" or "constant".
            correlation: "markov", "spherical", "matern" (ν = 1.5), "squared_exponential", or
                "auto" for the likeliest.
            theta_x: A horizontal scale of fluctuation to take as known, in m.
            theta_z: A vertical one.
            noise: A known COV of measurement error.
        """
        top = 0.0 if top is None else check.number("top", top, at_least=0)
        bottom = float("inf") if bottom is None else check.number("bottom", bottom, above=top)
        table = self.strengths(cone).filter(pl.col("depth").is_between(top, bottom))
        if cone is None and table["su"].is_null().all() and table["from_cone"].any():
            raise InputError(
                "cone readings need cone=bearcap.Cone(nkt=..., nkt_cov=..., unit_weight=...), or "
                "--nkt, --nkt-cov and --unit-weight"
            )
        usable = (pl.col("su") > 0).fill_null(False)
        kept = usable & pl.col("clay").fill_null(True)
        cone_kept = kept & pl.col("from_cone")
        doubts = {
            "are not clay, and are left out": usable & ~kept,
            "give no positive strength, and are left out": ~usable
            & (pl.col("su").is_not_null() | (pl.col("from_cone") & (cone is not None))),
            "are from cones, and are left out since no Nkt was given": pl.col("from_cone")
            & (cone is None),
            "have no sleeve friction, and are taken as clay unchecked": cone_kept
            & pl.col("clay").is_null(),
            "have no u2, so qt is taken as qc, which is low in soft clay": cone_kept
            & pl.col("u2").is_null(),
        }
        counts = {doubt: len(table.filter(where)) for doubt, where in doubts.items()}
        messages = [
            f"{count:,} of {len(table):,} readings {doubt}"
            for doubt, count in counts.items()
            if count
        ]
        known = {"theta_x": theta_x, "theta_z": theta_z, "noise": noise}
        used_cone = cone if len(table.filter(cone_kept)) else None
        fit = fit_strengths(table.filter(kept), used_cone, trend, correlation, known, messages)
        for message in fit.warnings:
            warn(message)
        return fit

    def plot(self, cone: Cone | None = None) -> Chart:
        """Each measurement against depth; with a cone's settings, its strengths too."""
        from bearcap.plots.site import soundings_chart

        return soundings_chart(self.strengths(cone))

    def _describe(self) -> Summary:
        table = self.table
        counts = {name: table[name].count() for name in ("qc", "fs", "u2", "su")}
        depths = table["depth"].to_numpy()
        rows = (
            ("files", ", ".join(file.name for file in self.files)),
            ("soundings", f"{table['sounding'].n_unique():,}"),
            ("depths", f"{depths.min():g} to {depths.max():g} m"),
            (
                "readings",
                ", ".join(f"{count:,} of {name}" for name, count in counts.items() if count),
            ),
        )
        kinds = self.changes.group_by("file", "action", "reason", maintain_order=True).agg("line")
        notes = [
            f"{file}{_lines(lines)}: {action}: {reason}"
            for file, action, reason, lines in kinds.rows()
        ]
        if len(notes) > MOST_CHANGES_SHOWN:
            notes[MOST_CHANGES_SHOWN:] = [
                f"The table `changes` has all {len(self.changes):,} entries."
            ]
        return Summary(f"Site with {len(table):,} rows", rows, tuple(notes))


def _lines(lines: list[int | None]) -> str:
    if lines[0] is None:
        return ""
    return f", line {lines[0]}" + (f" and {len(lines) - 1:,} more" if lines[1:] else "")
