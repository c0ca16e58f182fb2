"""Which of a site's strengths a fit may use."""

import polars as pl

from bearcap.errors import InputError
from bearcap.site.cone.interpretation import Cone

# A file's qt is told of where the user's area ratio would change it by more than this share.
QT_TOLERANCE = 0.03
NEEDS_CONE = (
    "cone readings need cone=bearcap.Cone(nkt=..., nkt_cov=..., unit_weight=...), or "
    "--nkt, --nkt-cov and --unit-weight"
)


def usable_strengths(table: pl.DataFrame, cone: Cone | None) -> tuple[pl.DataFrame, list[str]]:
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
    doubts = {
        "are not clay, and are left out": positive & ~clay & ~unjudged,
        "have no sleeve friction and may be sand, so are left out. If they are clay, give "
        "Cone(assume_clay=True) or --assume-clay": positive & ~clay & unjudged,
        "give no positive strength, and are left out": ~positive
        & (pl.col("su").is_not_null() | (from_cone & (cone is not None))),
        "are from cones, and are left out since no Nkt was given": from_cone & (cone is None),
        "are the low first ones of a push, and are left out": clay & starting,
        f"have no sleeve friction, and are taken as clay {assumed}": kept & from_cone & unjudged,
        "have no u2, so qt is taken as qc, which is low in soft clay": kept
        & from_cone
        & pl.col("u2").is_null()
        & pl.col("own_qt").is_null(),
    }
    if cone and cone.area_ratio is not None:
        own, qc = pl.col("own_qt"), pl.col("qc")
        anew = qc + (1 - cone.area_ratio) * pl.col("u2")
        differs = (own == pl.col("qt")) & (own != qc) & ((anew / own - 1).abs() > QT_TOLERANCE)
        doubts["keep their file's own qt, though the area ratio given implies another"] = (
            kept & differs
        )
    counts = {doubt: len(table.filter(where)) for doubt, where in doubts.items()}
    messages = [
        f"{count:,} of {len(table):,} readings {doubt}" for doubt, count in counts.items() if count
    ]
    return table.filter(kept).drop("own_qt"), messages
