"""A wall's embedded base under V, H and M, on fill over soft clay with a water table."""

import bearcap as bc
from bearcap.model.stack import Property

WALL = bc.Footing(2.4, depth=1.0)
DEAD, WIND = bc.Actions(180, 20, 15), bc.Actions(0, 10, 25)


def wall_ground(strength: Property, long_term: bc.Soil | None = None) -> bc.Strata:
    fill = bc.Layer(0, bc.Soil(0, friction=32, unit_weight=19), name="fill")
    clay = bc.Layer(1.8, bc.Soil(strength, unit_weight=17), name="soft clay", long_term=long_term)
    return bc.Strata([fill, clay], water_table=1.2)
