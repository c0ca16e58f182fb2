"""Bearing capacity of strip footings on soil that varies from point to point."""

from bearcap._core import __version__
from bearcap.errors import InputError, ModelWarning, SolverError
from bearcap.methods.broken_line import BrokenLine
from bearcap.methods.capacity import capacity
from bearcap.methods.extended_prandtl import ExtendedPrandtl
from bearcap.methods.finite_element import FiniteElement
from bearcap.methods.limit_analysis import LimitAnalysis
from bearcap.methods.result import Result
from bearcap.methods.slip_circle import SlipCircle
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid
from bearcap.model.ground import Ground
from bearcap.model.profiles import Bilinear, Linear, Profile
from bearcap.model.soil import Soil

__all__ = [
    "Bilinear",
    "BrokenLine",
    "ExtendedPrandtl",
    "FiniteElement",
    "Footing",
    "Grid",
    "Ground",
    "InputError",
    "LimitAnalysis",
    "Linear",
    "ModelWarning",
    "Profile",
    "Result",
    "SlipCircle",
    "Soil",
    "SolverError",
    "__version__",
    "capacity",
]
