"""A footing and its ground, as the section charts take them."""

import functools

import numpy as np

from bearcap import _checks as check
from bearcap.model.actions import Triple
from bearcap.model.footing import Footing
from bearcap.model.makeup import QUANTITIES, Makeup, factor_edges, joined_layers, values_at
from bearcap.model.slope import face_of
from bearcap.plots.backdrop import QUANTITY_LABELS, Backdrop, CellColours, Colours, PointColours


def backdrop_of(
    footing: Footing | None,
    makeup: Makeup,
    quantity: str = "cohesion",
    *,
    cells: CellColours | None = None,
    actions: Triple | None = None,
) -> Backdrop:
    """`quantity` is the property that colours the ground, unless `cells` do."""
    width = footing.width if footing else 0.0
    is_layered = len(makeup.bands) > 1 or bool(makeup.bands[0].name)
    return Backdrop(
        colours=cells or _colours(makeup, quantity),
        footing_width=width,
        footing_depth=footing.depth if footing else 0.0,
        layers=tuple((band.top, band.name) for band in makeup.bands if is_layered),
        water_table=makeup.water_table,
        slope=face_of(makeup.slope, width),
        surcharge=makeup.surcharge,
        actions=actions,
    )


def _colours(makeup: Makeup, quantity: str) -> Colours:
    label = QUANTITY_LABELS[check.choice("quantity", quantity, QUANTITIES)]
    steps = np.array([top for top, _, _ in joined_layers(makeup, quantity)])
    varies = any(getattr(band, quantity).factors is not None for band in makeup.bands)
    grid = makeup.grid if varies else None
    return PointColours(
        label=label,
        at_points=functools.partial(values_at, makeup, quantity),
        x_steps=np.empty(0)
        if grid is None
        else np.append(grid.x, grid.x[-1] + grid.cell) - grid.cell / 2,
        z_steps=steps if grid is None else np.union1d(steps, factor_edges(makeup, grid)),
    )
