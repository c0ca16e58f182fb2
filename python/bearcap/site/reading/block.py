"""Rows as a file has them, before any is parsed, converted or dropped."""

from dataclasses import dataclass, field

from bearcap.files.numbers import Cell

MEASUREMENTS = ("qc", "fs", "u2", "su")
QUANTITIES = ("sounding", "x", "y", "depth", *MEASUREMENTS)
# The ways to say how far down a reading is. "length" runs along the rods, which may lean.
DEPTHS = ("depth", "length", "level")
PRESSURES = ("qc", "qt", "fs", "u2", "su")
# Resultant, or about two axes.
INCLINATIONS = ("inclination", "inclination_x", "inclination_y")
# What holds for a whole sounding. A fault in one of these costs no reading.
FACTS = ("x", "y", "ground_level", "water_depth", "predrilled", "area_ratio")
NUMBERS = (*DEPTHS, *PRESSURES, *INCLINATIONS, *FACTS)


@dataclass
class Column:
    cells: list[Cell]
    """One for each row, or a single one that holds for all."""
    unit: str = ""
    heading: str = ""
    void: float | None = None
    factor: float = 1
    """What turns the column into its quantity, as ½ does a deviator stress."""
    optional: bool = False
    """It is left out, and the file is not refused, if its unit is in doubt."""


@dataclass
class Block:
    """One table of a file. Its columns are named by NUMBERS, "sounding", "push" or "test"."""

    lines: list[int]
    columns: dict[str, Column]
    marks: set[str] = field(default_factory=lambda: {"."})
    """The decimal marks in use."""
    part: str = ""
    """Which group or sheet of the file it is."""
    name: str = ""
    """For rows whose sounding has no name. By default, the file's."""
    notes: list[str] = field(default_factory=list)
    one_push: bool = False
    """The format holds one test, so rows out of order are no sign of a second."""
    free_text: bool = False
    """The format allows any text for a strength."""
    su_is_measured: bool = False
    """Though it stands beside a cone's readings."""
    datum: str = ""
    hinted: set[str] = field(default_factory=set)
    """The quantities whose column the user named."""
