"""Closed forms, for numbers or arrays. Units are m, kPa, kN/m³ and degrees.

Two of the papers each have a k. Here Song et al.'s is `gradient_ratio`, and Al-Shamrani & Moghal's
is `anisotropy`. Arguments outside a formula's range give a `ModelWarning`, and impossible ones an
`InputError`.
"""

from bearcap.formulas.anisotropic import (
    davis_christian_factor,
    directional_strength,
    ellipse_ratio,
    hill_factor,
    modified_hill_angle,
    modified_hill_factor,
    translational_depth,
    translational_factor,
)
from bearcap.formulas.bilinear import (
    equivalent_capacity,
    factor_of_conservatism,
    representative_depth,
    semicircle_capacity,
)
from bearcap.formulas.classical import AnnexD, BearingFactors, annex_d, bearing_factors
from bearcap.formulas.geometry import (
    BlockMechanism,
    hill_mechanism,
    modified_hill_mechanism,
    translational_mechanism,
)
from bearcap.formulas.linear import (
    UndrainedProfile,
    depth_coefficient,
    gradient_ratio,
    linear_capacity,
    shape_coefficient,
    slip_depth,
    undrained_profile,
    undrained_strength,
)
from bearcap.formulas.uniform import prandtl_nc, reissner_nq

__all__ = [
    "AnnexD",
    "BearingFactors",
    "BlockMechanism",
    "UndrainedProfile",
    "annex_d",
    "bearing_factors",
    "davis_christian_factor",
    "depth_coefficient",
    "directional_strength",
    "ellipse_ratio",
    "equivalent_capacity",
    "factor_of_conservatism",
    "gradient_ratio",
    "hill_factor",
    "hill_mechanism",
    "linear_capacity",
    "modified_hill_angle",
    "modified_hill_factor",
    "modified_hill_mechanism",
    "prandtl_nc",
    "reissner_nq",
    "representative_depth",
    "semicircle_capacity",
    "shape_coefficient",
    "slip_depth",
    "translational_depth",
    "translational_factor",
    "translational_mechanism",
    "undrained_profile",
    "undrained_strength",
]
