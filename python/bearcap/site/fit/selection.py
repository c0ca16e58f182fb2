"""Which of a site's strengths a fit may use."""

from collections.abc import Mapping

import polars as pl

from bearcap.errors import InputError, WarningText
from bearcap.site.cone.interpretation import Cone

# A file's qt is told of where the user's area ratio would change it by more than this share.
QT_TOLERANCE = 0.03
NEEDS_CONE = (
    "cone readings need cone=bearcap.Cone(nkt=..., nkt_cov=..., unit_weight=...), or "
    "--nkt, --nkt-cov and --unit-weight"
)
# Each of these texts follows a count of readings.
NOT_CLAY = WarningText(
    "are not clay, and are left out",
    "readings-not-clay",
    "If they make up a layer of sand or silt, fit layers in place of one clay.",
)
MAY_BE_SAND = WarningText(
    "have no sleeve friction and may be sand, so are left out. If they are clay, give "
    "Cone(assume_clay=True) or --assume-clay",
    "no-sleeve-friction",
    "Find the soil's type from a borehole log. If it is clay, fit again with clay assumed.",
)
NOT_POSITIVE = WarningText(
    "give no positive strength, and are left out",
    "readings-not-positive",
    "Check the instrument's zero and the unit weight. If the readings are right, the soil there "
    "is weaker than the fit shows.",
)
NO_CONE_FACTOR = WarningText(
    "are from cones, and are left out since no Nkt was given",
    "no-cone-factor",
    "To use the cone's readings, fit again with Nkt, its COV and a unit weight.",
)
RUN_IN = WarningText(
    "are the low first ones of a push, and are left out",
    "run-in-readings",
    "Check in the log that they are the cone entering the soil, and not a soft top layer.",
)
NO_PORE_PRESSURE = WarningText(
    "have no u2, so qt is taken as qc, which is low in soft clay",
    "no-pore-pressure",
    "The strength errs on the safe side. A piezocone or vane tests would give a closer one.",
)
OWN_QT = WarningText(
    "keep their file's own qt, though the area ratio given implies another",
    "area-ratio-differs",
    "Check the area ratio against the cone's calibration certificate.",
)


def usable_strengths(
    table: pl.DataFrame, cone: Cone | None
) -> tuple[pl.DataFrame, list[WarningText]]:
    """The rows to fit, and what the user must be told of them and of the rest.

    `table` is from `Site.strengths`, with the file's qt as `own_qt`.
    """
    if cone is None and table["su"].is_null().all() and table["from_cone"].any():
        raise InputError(NEEDS_CONE)
    from_cone, unjudged = pl.col("from_cone"), pl.col("clay").is_null()
    positive = (pl.col("su") > 0).fill_null(False)
    clay = positive & pl.col("taken_as_clay")
    starting = from_cone & pl.col("run_in")
    kept = clay & ~starting
    assumed = "unchecked" if cone and cone.assume_clay else "for their low resistance or high u2"
    unchecked = WarningText(
        f"have no sleeve friction, and are taken as clay {assumed}",
        "no-sleeve-friction",
        "Confirm from a borehole log that this soil is clay.",
    )
    has_strength = pl.col("su").is_not_null() | (from_cone & (cone is not None))
    conditions = {
        NOT_CLAY: positive & ~clay & ~unjudged,
        MAY_BE_SAND: positive & ~clay & unjudged,
        NOT_POSITIVE: ~positive & has_strength,
        NO_CONE_FACTOR: from_cone & (cone is None),
        RUN_IN: clay & starting,
        unchecked: kept & from_cone & unjudged,
        NO_PORE_PRESSURE: kept & from_cone & pl.col("u2").is_null() & pl.col("own_qt").is_null(),
    }
    if cone and cone.area_ratio is not None:
        own, qc = pl.col("own_qt"), pl.col("qc")
        anew = qc + (1 - cone.area_ratio) * pl.col("u2")
        differs = (own == pl.col("qt")) & (own != qc) & ((anew / own - 1).abs() > QT_TOLERANCE)
        conditions[OWN_QT] = kept & differs
    return table.filter(kept).drop("own_qt"), counted_warnings(table, conditions)


def counted_warnings(
    table: pl.DataFrame, conditions: Mapping[WarningText, pl.Expr]
) -> list[WarningText]:
    """Each warning whose condition some readings meet, led by the number of those readings."""
    counts = {warning: len(table.filter(where)) for warning, where in conditions.items()}
    return [
        warning.prefixed(f"{count:,} of {len(table):,} readings ")
        for warning, count in counts.items()
        if count
    ]
