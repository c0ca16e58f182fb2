"""The table of the layers, with the source of each value."""

import math
from collections.abc import Mapping, Sequence

from bearcap.model.fields import Bounded, RandomField
from bearcap.model.ground import Ground
from bearcap.model.provenance import valid_sources
from bearcap.model.soil import Soil, sheet_of
from bearcap.model.stack import Property, Sheet, trend_words
from bearcap.model.strata import Layer, Model, long_term_soil, sheets_in, stack_of
from bearcap.report.blocks import Block, Table
from bearcap.report.heading import Source

NO_SOURCE = "Given; no source is stated"
TRENDS = "A trend is measured from its layer's top. Unit weights are total."
# A label, the name of its source, and the value in words.
Value = tuple[str, str, str]


def layer_blocks(
    ground: Ground | Model,
    sources: Sequence[Source],
    computed: Mapping[tuple[int, bool], Soil],
) -> list[Block]:
    """`computed` has characteristic soils, by the layer and by whether it is for the long term."""
    if isinstance(ground, Ground):
        return [
            f"The ground is given cell by cell: {ground}.",
            *(map(str, sources) if sources else _fitted_sources(ground)),
        ]
    stack, rows = stack_of(ground), []
    layers = [Layer(0, Soil(0))] if isinstance(ground, Soil) else ground.layers
    for k, (sheet, layer) in enumerate(zip(stack.sheets, layers, strict=True)):
        source, labels = sources[k] if k < len(sources) else "", [_place(k, sheet)]
        drained = long_term_soil(layer)
        for is_long, own in ((False, sheet), (True, drained and sheet_of(drained))):
            if not own:
                continue
            soil = computed.get((k, is_long))
            found = (
                {at[1]: at[2] for at in _strengths(sheet_of(soil), sheet.thickness)} if soil else {}
            )
            for label, key, words in _values(own, sheet.thickness):
                cells = [
                    label + ", long term" * is_long,
                    words,
                    *[found.get(key, "")] * bool(computed),
                ]
                stated = _source(source, "long_term" if is_long else key)
                origin = stated or valid_sources(own.provenance, own).get(key) or NO_SOURCE
                rows.append([labels.pop() if labels else "", *cells, origin])
    header = ["Layer", "Property", "Value", *["Characteristic"] * bool(computed), "Source"]
    facts = [
        "The ground is dry."
        if stack.water_table is None
        else f"The water table is {stack.water_table:g} m deep, and at rest.",
        f"The surcharge is {stack.surcharge:g} kPa."
        if stack.surcharge
        else "There is no surcharge.",
        f"The slope is {stack.slope}." if stack.slope else "The surface is level.",
    ]
    return [Table(rows, header), " ".join([*facts, TRENDS])]


def _source(source: Source, key: str) -> str:
    return source if isinstance(source, str) else source.get(key, "")


def _fitted_sources(ground: Ground) -> list[Block]:
    """Those of the model that a realisation was drawn from."""
    rows = [
        (_place(index, sheet), label, sources[key])
        for index, sheet in enumerate(sheets_in(ground))
        if (sources := valid_sources(sheet.provenance, sheet))
        for label, key, _ in _values(sheet, sheet.thickness)
        if key in sources
    ]
    return [Table(rows, ("Layer", "Property", "Source"))] if rows else []


def numbered(index: int, name: str) -> str:
    """A fitted layer's name starts with its own number."""
    return name if name[:1].isdigit() else f"{index + 1}  {name}".strip()


def _place(index: int, sheet: Sheet) -> str:
    depths = f"{sheet.top:g} to {sheet.bottom:g} m"
    depths = depths if math.isfinite(sheet.bottom) else f"from {sheet.top:g} m down"
    drainage = "drained" if sheet.has_friction else "undrained"
    return f"{numbered(index, sheet.name)}\n{depths}, {drainage}"


def _strengths(sheet: Sheet, thickness: float) -> list[Value]:
    cohesion = _words(sheet.cohesion, " kPa", thickness)
    if not sheet.has_friction:
        return [("su", "cohesion", cohesion)]
    return [
        ("φ′", "friction", _words(sheet.friction, "°", thickness)),
        ("c′", "cohesion", cohesion),
    ]


def _values(sheet: Sheet, thickness: float) -> list[Value]:
    values = _strengths(sheet, thickness)
    if ratios := sheet.anisotropy:
        words = f"passive {ratios.passive:g} and direct {ratios.direct:g} of the active su"
        values.append(("anisotropy", "anisotropy", words))
    if sheet.critical_friction:
        values.append(("φ′cv", "critical_friction", f"{sheet.critical_friction:g}°"))
    if sheet.dilation is not None:
        words = "by Bolton's rule" if isinstance(sheet.dilation, str) else f"{sheet.dilation:g}°"
        values.append(("ψ", "dilation", words))
    if sheet.cross_correlation:
        values.append(("c′ with φ′", "correlation", f"correlation {sheet.cross_correlation:g}"))
    return [*values, ("γ", "unit_weight", f"{sheet.unit_weight:.4g} kN/m³")]


def _words(value: Property, unit: str, thickness: float) -> str:
    trend = trend_words(value, unit, thickness)
    if not isinstance(value, RandomField):
        return trend
    correlation = value.correlation
    scales = f"θx {correlation.theta_x:.3g} m, θz {correlation.theta_z:.3g} m"
    parts = [
        f"mean {trend}",
        f"from {value.low:g} to {value.high:g}" if isinstance(value, Bounded) else "lognormal",
        f"COV {value.cov:.3g}"
        + (f", and {value.mean_cov:.3g} site-wide" if value.mean_cov else ""),
        f"{type(correlation).__name__}, {scales}",
        f"dipping {correlation.dip:g}°" if correlation.dip else "",
        f"conditioned on {len(value.readings.z):,} readings" if value.readings else "",
    ]
    return "; ".join(filter(None, parts))
