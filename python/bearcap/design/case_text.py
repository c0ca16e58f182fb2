"""The case file that repeats a design check."""

from typing import Any

import tomli_w

from bearcap.case_file import FORMAT
from bearcap.description import describe
from bearcap.design.brief import ANALYSES, Brief
from bearcap.model.ground import Ground
from bearcap.model.partial_factors import APPROACHES
from bearcap.model.soil import Soil


def case_text(brief: Brief, *, least_width: bool) -> str:
    """Empty where TOML cannot hold the inputs, as with arrays or SciPy's distributions."""
    if isinstance(brief.ground, Ground):
        return ""
    names = [name for name, sets in APPROACHES.items() if sets == brief.approach]
    settings: dict[str, Any] = {
        "approach": names[0] if names else brief.approach,
        "gap": brief.gap,
        **({} if brief.seed is None else {"seed": brief.seed}),
        **({} if brief.analyses == ANALYSES else {"analyses": brief.analyses}),
        **({} if brief.with_beta else {"with_beta": False}),
        **({"least_width": True} if least_width else {}),
        "permanent": brief.permanent,
        "variable": brief.variable,
    }
    ground = "soil" if isinstance(brief.ground, Soil) else "strata"
    case = {"format": FORMAT, "footing": brief.footing, ground: brief.ground, "check": settings}
    try:
        return tomli_w.dumps(describe(case | ({"grid": brief.grid} if brief.grid else {})))
    except TypeError:
        return ""
