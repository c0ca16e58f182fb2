"""AGS4 and AGS3, the British exchange formats."""

import re
from collections.abc import Iterator

from bearcap.errors import WarningText
from bearcap.files.numbers import Cell, decimal_marks
from bearcap.site.reading.block import Block, Column
from bearcap.site.reading.formats.ags_holes import PUSHES, add_facts
from bearcap.site.reading.formats.ags_specimens import HOLE, Specimens
from bearcap.site.reading.formats.ags_syntax import TRUNCATED, Group, Record, read_groups
from bearcap.site.reading.log import Log

# The ending of each quantity's heading, in the groups SCPT and STCN.
CONE_GROUPS = ("SCPT", "STCN")
CONE = {"depth": "DPTH", "qc": "RES", "qt": "QT", "fs": "FRES", "u2": "PWP2"}
# Each group's strengths and their test. A row gives the first that it has.
STRENGTHS = {
    "IVAN": {"IVAN_IVAN": "field vane"},
    "LVAN": {"LVAN_VNPK": "laboratory vane"},
    "CLSS": {"CLSS_VNPK": "laboratory vane", "CLSS_HVP": "hand vane"},
    "TRIT": {"TRIT_CU": "triaxial", "TRIT_DEVF": "triaxial"},
    "TRIX": {"TRIX_CU": "triaxial", "TRIX_DEVF": "triaxial"},
    "TRIG": {"TRIG_CU": "triaxial"},
}
# Index tests, remoulded and derived strengths, and tests at another stress than the ground's.
OTHER_STRENGTHS = re.compile(
    r"\w+_(CU|SU|CSU|USS|UCS|PPEN|IPEN|FCPK|FCRM|HVR|VNRM|IVAR|PEAK|TORV|TVAN)|TRET_DEVF"
)
STRENGTH_DEPTHS = ("IVAN_DPTH", "SPEC_DPTH", "SAMP_TOP")


def read(text: str, log: Log) -> tuple[str, list[Block]]:
    version, groups = read_groups(text)
    _report_damage(groups, log)
    blocks = []
    for group in groups:
        if group.name in CONE_GROUPS:
            found = [*_cone_block(group, log)]
        else:
            found = [*_strength_blocks(group, groups, log)]
        for block, rows in found:
            _label(block, rows, group)
            add_facts(block, rows, group, groups)
            blocks.append(block)
    passed = [
        heading
        for group in groups
        for heading in group.headings
        if OTHER_STRENGTHS.fullmatch(heading)
        and heading not in STRENGTHS.get(group.name, ())
        and group.has(heading)
    ]
    if passed:
        log.note(f"passed over the strengths in {', '.join(dict.fromkeys(passed))}")
    if not blocks:
        cause = f"it has no readings in any of the groups {', '.join([*CONE_GROUPS, *STRENGTHS])}"
        reasons = dict.fromkeys(reason for *_, reason in log.changes)
        raise log.fault(None, "; ".join([cause, *list(reasons)[-3:]]))
    return f"AGS{version}", blocks


def _report_damage(groups: list[Group], log: Log) -> None:
    has_triaxial = any(group.name in ("TRIT", "TRIX") for group in groups)
    for group in filter(lambda group: group.damage, groups):
        line, cause = group.damage[0]
        has_strengths = STRENGTHS.get(group.name, {}).keys() & set(group.headings)
        if group.name in CONE_GROUPS or has_strengths or (group.name == "TRIG" and has_triaxial):
            raise log.fault(line, cause)
        if cause == TRUNCATED:
            log.warn(
                WarningText(
                    f"at line {line}, in the group {group.name}, {cause}",
                    "truncated-file",
                    "Get a whole copy of the file, since readings may be missing from its end.",
                )
            )
        else:
            reason = f"it is a damaged row of the group {group.name}, which holds no readings"
            log.record_each((line for line, _ in group.damage), "dropped", reason)


def _column(group: Group, rows: list[Record], heading: str) -> Column:
    return Column([row.get(heading) or None for row in rows], group.unit(heading), heading)


def _cone_block(group: Group, log: Log) -> Iterator[tuple[Block, list[Record]]]:
    headings = {quantity: f"{group.name}_{ending}" for quantity, ending in CONE.items()}
    columns = {
        quantity: _column(group, group.rows, heading)
        for quantity, heading in headings.items()
        if group.has(heading)
    }
    if not columns.keys() & {"qc", "qt"}:
        return
    if "depth" not in columns:
        raise log.fault(group.lines[0], f"the group {group.name} has no {headings['depth']}")
    for heading in filter(group.has, PUSHES):
        columns["push"] = _column(group, group.rows, heading)
    block = Block(group.lines, columns)
    others = [name for k in "13" if group.has(name := f"{group.name}_PWP{k}")]
    if others and "u2" not in columns:
        block.notes.append(f"{' and '.join(others)} cannot stand for u2, and is not read")
    if "qt" in columns:
        block.notes.append(f"the corrected resistance is the file's own {headings['qt']}")
    yield block, group.rows


def _strength_blocks(
    group: Group, groups: list[Group], log: Log
) -> Iterator[tuple[Block, list[Record]]]:
    tests = {name: test for name, test in STRENGTHS.get(group.name, {}).items() if group.has(name)}
    if not tests:
        return
    depths = [name for name in STRENGTH_DEPTHS if group.has(name)]
    if not depths:
        raise log.fault(group.lines[0], f"the group {group.name} has no depths")
    if len({group.unit(name) for name in depths} - {""}) > 1:
        raise log.fault(group.lines[0], f"{' and '.join(depths)} are in different units")
    specimens = Specimens(group, groups, log)
    remaining = list(range(len(group.rows)))
    for heading, test in tests.items():
        wanted = [k for k in remaining if group.rows[k].get(heading)]
        remaining = [k for k in remaining if not group.rows[k].get(heading)]
        kept = specimens.of_the_ground(heading, wanted)
        if not (rows := [group.rows[k] for k in kept]):
            continue
        cells: list[Cell] = [next(filter(None, map(row.get, depths)), None) for row in rows]
        unit = next(filter(None, map(group.unit, depths)), "")
        columns = {
            "depth": Column(cells, unit, " or ".join(depths)),
            "su": _column(group, rows, heading),
            "test": Column([test]),
        }
        block = Block([group.lines[k] for k in kept], columns, free_text=True)
        if heading.endswith("DEVF"):
            columns["su"].factor = 0.5
            block.notes.append(f"su is half of the deviator stress {heading}, where none is given")
        yield block, rows
    # Most rows of these two groups are there for other results.
    if group.name not in ("CLSS", "TRIG"):
        log.record_each((group.lines[k] for k in remaining), "dropped", "it has no reading")


def _label(block: Block, rows: list[Record], group: Group) -> None:
    block.part = f"group {group.name}"
    block.marks = decimal_marks(
        cell
        for quantity, column in block.columns.items()
        if quantity in (*CONE, "su")
        for cell in column.cells
    ) or {"."}
    for heading in filter(group.has, HOLE):
        block.columns["sounding"] = _column(group, rows, heading)
