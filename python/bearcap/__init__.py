"""Bearing capacity of strip footings on soil that varies from point to point."""

import importlib
from typing import TYPE_CHECKING

from bearcap import formulas
from bearcap._core import __version__
from bearcap.errors import InputError, ModelWarning, SolverError, WarningText
from bearcap.methods.broken_line import BrokenLine
from bearcap.methods.capacity import capacity
from bearcap.methods.envelope import Envelope, envelope
from bearcap.methods.extended_prandtl import ExtendedPrandtl
from bearcap.methods.finite_element import FiniteElement
from bearcap.methods.limit_analysis import LimitAnalysis
from bearcap.methods.optimizers import MultiStart, SubsetSimulation
from bearcap.methods.result import Result
from bearcap.methods.slip_circle import SlipCircle
from bearcap.model.actions import Actions
from bearcap.model.anisotropy import Anisotropy
from bearcap.model.correlations import Markov, Matern, Spherical, SquaredExponential
from bearcap.model.default_grid import default_grid
from bearcap.model.design_action import DesignAction
from bearcap.model.fields import Bounded, Lognormal
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid
from bearcap.model.ground import Ground
from bearcap.model.loads import GumbelLoad, LognormalLoad, NormalLoad
from bearcap.model.partial_factors import APPROACHES, PartialFactors
from bearcap.model.profiles import Bilinear, Linear, Profile
from bearcap.model.slope import Slope
from bearcap.model.soil import Soil
from bearcap.model.strata import Layer, Strata
from bearcap.reliability.probability import reliability
from bearcap.reliability.record import Reliability
from bearcap.reliability.width import RequiredWidth, required_width
from bearcap.studies.case import Case
from bearcap.studies.export import export_table
from bearcap.studies.monte_carlo import monte_carlo
from bearcap.studies.study import Study, load_study
from bearcap.studies.sweep import sweep
from bearcap.studies.upgrade import upgrade_store

if TYPE_CHECKING:
    from bearcap.design.check import design_check
    from bearcap.design.record import DesignCheck
    from bearcap.design.width import LeastWidth, least_width
    from bearcap.files.grid import read_grid
    from bearcap.files.profile import read_profile
    from bearcap.site.cone.interpretation import Cone
    from bearcap.site.fit.result import SiteFit
    from bearcap.site.layers.result import LayeredFit
    from bearcap.site.reading.read_site import read_site
    from bearcap.site.site import Site

# These are over a third of the time to import, so they load at first use.
_LATE = {
    "design_check": "bearcap.design.check",
    "DesignCheck": "bearcap.design.record",
    "least_width": "bearcap.design.width",
    "LeastWidth": "bearcap.design.width",
    "read_grid": "bearcap.files.grid",
    "read_profile": "bearcap.files.profile",
    "Cone": "bearcap.site.cone.interpretation",
    "SiteFit": "bearcap.site.fit.result",
    "LayeredFit": "bearcap.site.layers.result",
    "read_site": "bearcap.site.reading.read_site",
    "Site": "bearcap.site.site",
}

__all__ = [
    "APPROACHES",
    "Actions",
    "Anisotropy",
    "Bilinear",
    "Bounded",
    "BrokenLine",
    "Case",
    "Cone",
    "DesignAction",
    "DesignCheck",
    "Envelope",
    "ExtendedPrandtl",
    "FiniteElement",
    "Footing",
    "Grid",
    "Ground",
    "GumbelLoad",
    "InputError",
    "Layer",
    "LayeredFit",
    "LeastWidth",
    "LimitAnalysis",
    "Linear",
    "Lognormal",
    "LognormalLoad",
    "Markov",
    "Matern",
    "ModelWarning",
    "MultiStart",
    "NormalLoad",
    "PartialFactors",
    "Profile",
    "Reliability",
    "RequiredWidth",
    "Result",
    "Site",
    "SiteFit",
    "SlipCircle",
    "Slope",
    "Soil",
    "SolverError",
    "Spherical",
    "SquaredExponential",
    "Strata",
    "Study",
    "SubsetSimulation",
    "WarningText",
    "__version__",
    "capacity",
    "default_grid",
    "design_check",
    "envelope",
    "export_table",
    "formulas",
    "least_width",
    "load_study",
    "monte_carlo",
    "read_grid",
    "read_profile",
    "read_site",
    "reliability",
    "required_width",
    "sweep",
    "upgrade_store",
]


def __dir__() -> list[str]:
    return sorted({*globals(), *_LATE})


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _LATE:
            raise AttributeError(f"module 'bearcap' has no attribute {name!r}")
        return getattr(importlib.import_module(_LATE[name]), name)
