"""What an AGS file says of each hole: its position, its level, its water and its cone."""

from bearcap.files.numbers import Cell, is_number, parse
from bearcap.site.reading.block import Block, Column
from bearcap.site.reading.formats.ags_specimens import HOLE, key_of
from bearcap.site.reading.formats.ags_syntax import Group, Record

# Where each fact is, in order of preference. One heading serves all holes, so grids never mix.
FACTS = {
    "x": ("LOCA_NATE", "HOLE_NATE", "LOCA_LOCX", "HOLE_LOCX"),
    "y": ("LOCA_NATN", "HOLE_NATN", "LOCA_LOCY", "HOLE_LOCY"),
    "ground_level": ("LOCA_GL", "HOLE_GL", "LOCA_LOCZ", "HOLE_LOCZ"),
    "area_ratio": ("SCPG_CAR", "STCN_CAR"),
}
WATER = ("SCPG_WAT", "WSTD_POST", "WSTK_POST", "WSTG_DPTH", "WSTK_DEP")
PUSHES = ("SCPG_TESN", "STCN_TESN")


def add_facts(block: Block, rows: list[Record], group: Group, groups: list[Group]) -> None:
    """To the block that these rows of the group became."""
    for quantity, headings in FACTS.items():
        sources = ((each, name) for name in headings for each in groups if _gives(each, name))
        source, heading = next(sources, (None, ""))
        if source and (quantity != "area_ratio" or "su" not in block.columns):
            parts = [each for each in groups if heading in each.headings]
            keys = [name for name in (*HOLE, *PUSHES) if source.has(name) and group.has(name)]
            known = {key_of(row, keys): row.get(heading) for each in parts for row in each.rows}
            cells: list[Cell] = [known.get(key_of(row, keys)) or None for row in rows]
            block.columns[quantity] = Column(cells, source.unit(heading), heading)
    if water := _water(rows, groups):
        block.columns["water_depth"] = water


def _gives(group: Group, heading: str) -> bool:
    # Zeros throughout stand for no survey, though a level may well be zero.
    blank = "" if heading.endswith("_GL") else "0."
    return heading in group.headings and any(
        row.get(heading, "").strip(blank) for row in group.rows
    )


def _water(rows: list[Record], groups: list[Group]) -> Column | None:
    """The highest water that each hole met."""
    sources = [(group, name) for name in WATER for group in groups if group.has(name)]
    if not sources:
        return None
    unit = sources[0][0].unit(sources[0][1])
    sources = [(group, name) for group, name in sources if group.unit(name) == unit]
    highest: dict[object, float] = {}
    for group, heading in sources:
        for row in group.rows:
            text, hole = row.get(heading, "").replace(",", "."), key_of(row, list(HOLE))
            if is_number(text) and (depth := parse(text, {"."})) is not None and depth >= 0:
                highest[hole] = min(depth, highest.get(hole, depth))
    cells: list[Cell] = [highest.get(key_of(row, list(HOLE))) for row in rows]
    return Column(cells, unit, " or ".join(dict.fromkeys(name for _, name in sources)))
