"""The case file that repeats a design check."""

from typing import Any

import tomli_w

from bearcap.case_file import FORMAT
from bearcap.description import describe
from bearcap.design.inputs import ANALYSES, DesignInputs
from bearcap.model.ground import Ground
from bearcap.model.partial_factors import APPROACHES, EQU, ON_ACTIONS, UPL, PartialFactors
from bearcap.model.soil import Soil


def case_text(inputs: DesignInputs, *, least_width: bool) -> str:
    """Empty where TOML cannot hold the inputs, as with arrays or SciPy's distributions."""
    if isinstance(inputs.ground, Ground):
        return ""
    names = [name for name, sets in APPROACHES.items() if sets == inputs.approach]
    settings: dict[str, Any] = {
        "approach": names[0] if names else inputs.approach,
        **_overrides(inputs.equ, EQU),
        **_overrides(inputs.upl, UPL),
        "gap": inputs.gap,
        **({} if inputs.seed is None else {"seed": inputs.seed}),
        **({} if inputs.analyses == ANALYSES else {"analyses": inputs.analyses}),
        **({} if inputs.with_beta else {"with_beta": False}),
        **({"least_width": True} if least_width else {}),
        "permanent": inputs.permanent,
        "variable": inputs.variable,
    }
    ground = "soil" if isinstance(inputs.ground, Soil) else "strata"
    case = {"format": FORMAT, "footing": inputs.footing, ground: inputs.ground, "check": settings}
    try:
        return tomli_w.dumps(describe(case | ({"grid": inputs.grid} if inputs.grid else {})))
    except TypeError:
        return ""


def _overrides(given: PartialFactors, usual: PartialFactors) -> dict[str, dict[str, float]]:
    table = {name: getattr(given, name) for name in ON_ACTIONS}
    return {} if given == usual else {usual.name.lower(): table}
