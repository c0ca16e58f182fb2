"""Whether soil drains under a footing, and the friction angle of soil that does."""

import polars as pl

from bearcap.site.cone.interpretation import CLAY_INDEX, CLAY_PORE_PRESSURE

ATMOSPHERE = 100.0
# Robertson & Wride (1998) limit the normalisation for stress. Without a limit, any crust or soft
# clay near the surface passes for sand.
GREATEST_NORMALISATION = 1.7
# In per cent. No sand has such a friction ratio, though a stiff crust may have a sand's index.
CLAY_FRICTION_RATIO = 2.5
# Sand starts from no resistance at the surface. So with a sand's friction ratio, the limit on the
# normalisation comes in over this depth in m.
SAND_FRICTION_RATIO, SHALLOW = 1.0, 1.0
# In degrees: the scatter of sites about the formula for φ′ (Kulhawy & Mayne 1990).
FRICTION_DEVIATION = 2.8
# In kPa. The formula has no value at the surface.
LEAST_STRESS = 1.0

_NET = pl.col("qt") - pl.col("stress")
_EFFECTIVE = (pl.col("stress") - pl.col("hydrostatic")).clip(LEAST_STRESS)
_FRICTION_RATIO = pl.when(pl.col("fs") > 0, _NET > 0).then(100 * pl.col("fs") / _NET)


def behaviour_index() -> pl.Expr:
    """Ic from `depth`, `qt`, `fs`, the total `stress` and the `hydrostatic` pressure."""
    developed = pl.when(_FRICTION_RATIO < SAND_FRICTION_RATIO).then(pl.col("depth") / SHALLOW)
    least = ATMOSPHERE / GREATEST_NORMALISATION * developed.fill_null(1).clip(upper_bound=1)
    resistance = _NET / pl.max_horizontal(_EFFECTIVE, least)
    return ((3.47 - resistance.log10()) ** 2 + (1.22 + _FRICTION_RATIO.log10()) ** 2).sqrt()


def is_undrained() -> pl.Expr:
    """It also needs `u2`, and `taken_as_clay` for readings with no sleeve friction."""
    by_sleeve = (behaviour_index() > CLAY_INDEX) | (_FRICTION_RATIO > CLAY_FRICTION_RATIO)
    by_pressure = (pl.col("u2") - pl.col("hydrostatic")) / _NET > CLAY_PORE_PRESSURE
    return by_sleeve.fill_null(pl.col("taken_as_clay")) | by_pressure.fill_null(False)


def peak_friction() -> pl.Expr:
    """φ′ = 17.6° + 11 log10((qt/pa) / √(σ′v0/pa)) (Kulhawy & Mayne 1990)."""
    return 17.6 + 11 * (pl.col("qt") / ATMOSPHERE / (_EFFECTIVE / ATMOSPHERE).sqrt()).log10()
