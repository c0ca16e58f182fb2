"""What every answer rests on, and what it leaves out."""

from bearcap.model.footing import Footing
from bearcap.model.grid import Grid
from bearcap.model.ground import Ground
from bearcap.model.strata import Model, sheets_in

ALWAYS = (
    "Settlement is not checked, and often governs. Nor are the footing's own strength, frost, "
    "scour, seepage, earthquakes or cyclic loading.",
    "Plane strain: a long, rigid strip. Actions are for each m of it, at the centre of the base. "
    "Without actions, its load is central and vertical.",
    "Loads and capacities are gross and total: the overburden and the water's uplift are not taken "
    "off. Unless the footing has a unit weight, they include its own weight.",
    "Soil with friction is drained, in effective stress, under water at rest. Soil with none is "
    "undrained, in total stress. Layers are horizontal, and the last has no end.",
    "The soil is perfectly plastic: Tresca, or Mohr-Coulomb with friction.",
)
ASSOCIATED = (
    "Soil with no dilation angle has associated flow, and the bounds are strict for that soil. "
    "Dense sand dilates less and softens, and may carry less."
)
DAVIS = (
    "Where a dilation angle is given, c′ and tan φ′ are reduced by the rule of Davis (1968). The "
    "bounds are strict for that reduced soil, and a cautious estimate for the real one."
)
LIFTING = (
    "With no contact friction, a base on clay keeps its resistance to sliding where it has lifted."
)
ON_A_GRID = {
    False: "Strength is its trend times a factor for each cell. The grid ends at fixed walls.",
    True: "Strength is its trend times a factor for each cell. The soil goes on beyond the grid.",
}
ON_RANDOM_SOIL = (
    "The mean and COV are those of the property at a point. θ is the area under the correlation "
    "function of the underlying Gaussian field. No probability covers an error in this model."
)


def assumptions_of(footing: Footing, ground: Ground | Model, grid: Grid | None) -> list[str]:
    is_random = not isinstance(ground, Ground) and ground.is_random
    dilations = {sheet.dilation for sheet in sheets_in(ground)} or {None}
    return [
        *ALWAYS,
        *([ASSOCIATED] if None in dilations else []),
        *([DAVIS] if dilations - {None} else []),
        *([LIFTING] if footing.tilt and not (footing.tension or footing.contact_friction) else []),
        *([ON_A_GRID[grid.open]] if grid else []),
        *([ON_RANDOM_SOIL] if is_random else []),
    ]
